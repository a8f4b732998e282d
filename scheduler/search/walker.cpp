#include "scheduler/search/walker.h"

namespace batsched {
namespace {

/// How much more than its goal a walk weighs the parts of Cost that rank above it.
constexpr double kRankAbove = 20;
// The natural length of a walk.
constexpr double kTabuMovesPerTask = 14;
constexpr double kAnnealingPerTaskPair = 3;

}  // namespace

Walker::Walker(const Problem& problem, const Scale& scale, const Cost& bound, std::uint64_t seed)
    : problem_(problem), scale_(scale), bound_(bound), random_(seed), graph_(problem) {}

bool Walker::walks_by_tabu(Goal goal) const {
  return goal == Goal::kMakespan && !scale_.has_deadlines && !scale_.has_calendars && !scale_.has_homes;
}

std::int64_t Walker::natural_length(Goal goal) const {
  const auto tasks = static_cast<double>(problem_.tasks.size() - problem_.frozen.size());
  if (walks_by_tabu(goal)) return static_cast<std::int64_t>(kTabuMovesPerTask * tasks) + 100;
  return static_cast<std::int64_t>(kAnnealingPerTaskPair * tasks * tasks) + 50;
}

void Walker::walk(Plan& plan, Goal goal, double loudness, const Cost& best, Stint& stint) {
  if (walks_by_tabu(goal)) {
    if (!tabu_) tabu_.emplace(graph_, scale_, random_);
    return tabu_->walk(plan, stint, static_cast<Time>(bound_.makespan));
  }
  if (!annealing_) annealing_.emplace(graph_, scale_, random_);
  constexpr double kAny = std::numeric_limits<double>::infinity();
  const double tardiness = 1 / scale_.weight;
  Aim aim;
  Cooling cooling;  // in mean task durations
  Cost enough = bound_;
  if (goal == Goal::kTardiness) {
    // A little weight on early ends and on machine time gives the plateaus of tardiness a slope. Foresight has its own.
    aim = {.tardiness = tardiness, .busy = tardiness * problem_.busy_price, .moves = tardiness};
    if (problem_.busy_price == 0) {
      aim.completion = 0.025;
      aim.busy = 0.17;
    }
    cooling = {1.3, 0.05};
    enough.makespan = kAny;

  } else if (goal == Goal::kMakespan) {
    // Every job that ends past a target just below the best counts, and not only the last.
    const double target = std::max(bound_.makespan, best.makespan * 0.97) - 0.5 * scale_.duration;
    aim = {kRankAbove * tardiness, 1, static_cast<Time>(target), 0.001, 0.3, 1};
    cooling = {0.3, 0.02};
    enough.completion = kAny;
  } else {
    aim = {kRankAbove * kRankAbove * tardiness, kRankAbove, static_cast<Time>(best.makespan), 1, 0, kRankAbove};
    cooling = {1, 0.02};
  }
  cooling = {cooling.from * scale_.duration, cooling.to * scale_.duration};
  // Heat above the price of a move melts the settled plan, and only a small one finds its way back.
  if (scale_.has_homes) {
    const double price = aim.moves * problem_.move_price;
    cooling.from = std::min(cooling.from, price * std::clamp(1000.0 / problem_.size(), 1.0, 10.0));
    cooling.to = std::min(cooling.to, price / 5);
  }
  cooling.from = cooling.to * std::pow(cooling.from / cooling.to, loudness);
  annealing_->walk(plan, aim, cooling, stint, enough);
}

}  // namespace batsched

#include "scheduler/search/walker.h"

#include "scheduler/search/tune.h"

namespace batsched {
namespace {

/// How much more than its goal a walk weighs the parts of Cost that rank above it.
constexpr double kRankAbove = 20;

}  // namespace

Walker::Walker(const Problem& problem, const Scale& scale, const Cost& bound, std::uint64_t seed)
    : problem_(problem), scale_(scale), bound_(bound), random_(seed), graph_(problem) {}

bool Walker::walks_by_tabu(Goal goal) const {
  return goal == Goal::kMakespan && !scale_.has_deadlines && !scale_.has_calendars && !scale_.has_homes &&
         P(TABU, 1) > 0;
}

std::int64_t Walker::natural_length(Goal goal) const {
  const auto tasks = static_cast<double>(problem_.tasks.size() - problem_.held.size());
  if (walks_by_tabu(goal)) return static_cast<std::int64_t>(P(TL, 14) * tasks) + 100;
  return static_cast<std::int64_t>(P(AL, 3) * tasks * tasks) + 50;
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
  Cooling cooling;
  Cost enough = bound_;
  if (goal == Goal::kTardiness) {
    aim = {.tardiness = tardiness, .completion = P(AC, 0.025), .busy = P(AB, 0.17), .moves = tardiness};
    cooling = {P(H0, 0.9), P(H1, 0.08)};
    enough.makespan = kAny;
  } else if (goal == Goal::kMakespan) {
    const double target = std::max(bound_.makespan, best.makespan * P(MT, 0.97)) - P(MU, 0.5) * scale_.duration;
    aim = {kRankAbove * tardiness, 1, static_cast<Time>(target), P(MC, 0.001), P(MB, 0.3), 1};
    cooling = {P(M0, 0.3), P(M1, 0.02)};
    enough.completion = kAny;
  } else {
    aim = {kRankAbove * kRankAbove * tardiness, kRankAbove, static_cast<Time>(best.makespan), 1, 0, kRankAbove};
    cooling = {1, 0.02};
  }
  cooling = {cooling.from * scale_.duration, cooling.to * scale_.duration};
  // Heat above the price of a move would melt the settled plan, and cooling rarely finds it again.
  if (scale_.has_homes) {
    cooling.from = std::min(cooling.from, P(HH, 1) * aim.moves * problem_.move_price);
    cooling.to = std::min(cooling.to, cooling.from / 8);
  }
  cooling.from = cooling.to * std::pow(cooling.from / cooling.to, loudness);
  annealing_->walk(plan, aim, cooling, stint, enough);
}

}  // namespace batsched

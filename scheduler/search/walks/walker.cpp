#include "scheduler/search/walks/walker.h"

namespace batsched {
namespace {

/// How much more than its goal a walk weighs the parts of Cost that rank above it.
constexpr double kRankAbove = 20;
// The natural length of a walk.
constexpr double kTabuMovesPerTask = 14;
constexpr double kAnnealingPerTaskPair = 3;
constexpr double kSequencePerTaskPair = 2;
// For tardiness, many short walks with flights between them beat a few long ones. A choice of machines needs longer
// ones, and so does a large shop, where a flight mixes too much for a short walk to mend.
constexpr double kTardinessPerTaskPairAndOption = 0.13;
constexpr double kLargeShop = 150;
constexpr double kCrewedTardinessPerTaskPair = 0.2;
constexpr double kMostOptionsCounted = 4;
constexpr double kWindowIterationsPerTask = 100;
constexpr std::int64_t kShortestTabuWalk = 100;
constexpr std::int64_t kShortestAnnealing = 50;
constexpr double kLongestWalk = 1e15;

// Tardiness is flat wherever jobs are on time. A little weight on early ends and on machine time gives it a slope.
constexpr double kEarlyEndsWithCrews = 0.025;
constexpr double kMachineTimeWithCrews = 0.17;
// Any one slope or blur hides some optimum, so each walk draws its own. Without crews, from these ranges:
constexpr double kLeastEarlyEnds = 0.015;
constexpr double kMostEarlyEnds = 0.1;
constexpr double kLeastMachineTime = 0.6;
constexpr double kMostMachineTime = 2.2;
constexpr double kLeastBlur = 0.5;
constexpr double kMostBlur = 1.3;
constexpr double kMakespanBlur = 0.1;
// The makespan is flat for all jobs but the last. So each counts that ends past a target just below the best.
constexpr double kTargetShare = 0.97;
constexpr double kTargetBelowInTasks = 0.5;
constexpr double kEarlyEndsForMakespan = 0.001;
constexpr double kMachineTimeForMakespan = 0.3;

// In mean task durations. A swap can cost a task's time for each late job behind it, so tardiness needs the most heat.
constexpr double kFirstHeatForTardiness = 1;
constexpr double kLastHeatForTardiness = 0.12;
constexpr Cooling kCrewedCooling{0.35, 0.04};
constexpr Cooling kMakespanCooling{0.3, 0.02};
constexpr Cooling kCompletionCooling{1, 0.02};
// Heat above the price of a move melts the settled plan, and only a small plan finds its way back. In such prices:
constexpr double kMostHeatWhenSettled = 10;
constexpr double kHeatTimesTasksWhenSettled = 1000;
constexpr double kLastHeatsInOnePrice = 5;

}  // namespace

Walker::Walker(const Problem& problem, const Scale& scale, const Cost& bound, std::uint64_t seed)
    : problem_(problem), scale_(scale), bound_(bound), random_(seed), dual_(DualResourceShop::of(problem)) {
  if (!problem.crewed) graph_.emplace(problem);
}

bool Walker::walks_by_tabu(Goal goal) const {
  return goal == Goal::kMakespan && !problem_.crewed && !scale_.has_deadlines && !scale_.has_calendars &&
         !scale_.has_homes;
}

std::int64_t Walker::natural_length(Goal goal) const {
  const auto tasks = static_cast<double>(problem_.tasks.size() - problem_.frozen.size());
  if (walks_by_tabu(goal)) return static_cast<std::int64_t>(kTabuMovesPerTask * tasks) + kShortestTabuWalk;
  if (dual_ && goal == Goal::kMakespan)
    return static_cast<std::int64_t>(kWindowIterationsPerTask * tasks) + kShortestAnnealing;
  const double largeness = std::max(1.0, tasks / kLargeShop);
  double per_pair = goal == Goal::kTardiness ? kTardinessPerTaskPairAndOption *
                                                   std::min(scale_.options, kMostOptionsCounted) * largeness * largeness
                                             : kAnnealingPerTaskPair;
  if (problem_.crewed)
    per_pair = (goal == Goal::kTardiness ? kCrewedTardinessPerTaskPair : kSequencePerTaskPair) *
               std::pow(scale_.size_share, 4);
  return static_cast<std::int64_t>(std::min(per_pair * tasks * tasks, kLongestWalk)) + kShortestAnnealing;
}

void Walker::walk(Plan& plan, Goal goal, double loudness, const Cost& best, WalkBudget& budget) {
  if (walks_by_tabu(goal)) {
    if (!tabu_) tabu_.emplace(*graph_, scale_, random_);
    return tabu_->walk(plan, budget, static_cast<Time>(bound_.makespan));
  }
  if (dual_ && goal == Goal::kMakespan) {
    if (!window_walk_) window_walk_.emplace(problem_, scale_, *dual_, random_);
    return window_walk_->walk(plan, loudness, budget, bound_.makespan);
  }
  constexpr double kAny = std::numeric_limits<double>::infinity();
  Cost enough = bound_;
  if (goal == Goal::kTardiness) enough.makespan = kAny;
  if (goal == Goal::kMakespan) enough.completion = kAny;
  const Objective objective = objective_for(goal, best);
  if (problem_.crewed) {
    if (!sequence_) sequence_.emplace(problem_, scale_, random_);
    return sequence_->walk(plan, objective, cooling_for(goal, objective, loudness), budget, enough);
  }
  if (!annealing_) annealing_.emplace(*graph_, scale_, random_);
  annealing_->walk(plan, objective, cooling_for(goal, objective, loudness), budget, enough);
}

/// Below 1 for a small shop. Its optimum is a narrow fit, which slopes and heat would hide.
double Walker::smallness() const {
  constexpr double kSmallBelow = 130;
  return std::min(1.0, problem_.size() / kSmallBelow);
}

Objective Walker::objective_for(Goal goal, const Cost& best) {
  const double tardiness = 1 / scale_.weight;
  if (goal == Goal::kTardiness) {
    const bool own_slope = problem_.busy_price > 0;  // Foresight brings one.
    const auto doubted = [&] { return scale_.size_share < 1 ? random_.uniform(0, 2) : 1; };
    Objective objective{.tardiness = tardiness, .busy = tardiness * problem_.busy_price, .moves = tardiness};
    if (!problem_.crewed) objective.blur = scale_.duration * random_.log_uniform(kLeastBlur, kMostBlur);
    if (own_slope) return objective;
    if (problem_.crewed) {
      objective.completion = kEarlyEndsWithCrews * scale_.size_share * doubted();
      objective.busy = kMachineTimeWithCrews * doubted();
      return objective;
    }
    const auto slope = [&](double least, double most) {
      return random_.log_uniform(least * std::pow(smallness(), 2.5), most * std::pow(smallness(), 1.8));
    };
    objective.completion = slope(kLeastEarlyEnds, kMostEarlyEnds);
    objective.busy = slope(kLeastMachineTime, kMostMachineTime);
    return objective;
  }
  if (goal == Goal::kMakespan) {
    const double target =
        std::max(bound_.makespan, best.makespan * kTargetShare) - kTargetBelowInTasks * scale_.duration;
    return {.tardiness = kRankAbove * tardiness,
            .overrun = 1,
            .target = static_cast<Time>(target),
            .completion = kEarlyEndsForMakespan,
            .busy = kMachineTimeForMakespan,
            .moves = 1,
            .blur = kMakespanBlur * scale_.duration};
  }
  return {.tardiness = kRankAbove * kRankAbove * tardiness,
          .overrun = kRankAbove,
          .target = static_cast<Time>(best.makespan),
          .completion = 1,
          .moves = kRankAbove};
}

Cooling Walker::cooling_for(Goal goal, const Objective& objective, double loudness) const {
  Cooling cooling = goal == Goal::kTardiness
                        ? Cooling{kFirstHeatForTardiness, kLastHeatForTardiness * std::pow(smallness(), 0.8)}
                    : goal == Goal::kMakespan ? kMakespanCooling
                                              : kCompletionCooling;
  if (problem_.crewed && goal == Goal::kTardiness)
    cooling = {kCrewedCooling.from * scale_.size_share, kCrewedCooling.to * scale_.size_share};
  cooling = {cooling.from * scale_.duration, cooling.to * scale_.duration};
  if (scale_.has_homes) {
    const double price = objective.moves * problem_.move_price;
    cooling.from = std::min(
        cooling.from, price * std::clamp(kHeatTimesTasksWhenSettled / problem_.size(), 1.0, kMostHeatWhenSettled));
    cooling.to = std::min(cooling.to, price / kLastHeatsInOnePrice);
  }
  cooling.from = cooling.to * std::pow(cooling.from / cooling.to, loudness);
  return cooling;
}

}  // namespace batsched

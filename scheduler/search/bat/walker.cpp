#include "scheduler/search/bat/walker.h"

#include "scheduler/search/rough_cuts/block_walk.h"
#include "scheduler/search/rough_cuts/insertion_walk.h"
#include "scheduler/search/rough_cuts/pass_walk.h"

namespace batsched {
namespace {

/// How much more than its goal a walk weighs the parts of Cost that rank above it.
constexpr double kRankAbove = 20;
// The natural length of a walk.
constexpr double kTabuMovesPerTask = 14;
constexpr double kAnnealingPerTaskPair = 3;
constexpr double kPassesPerTaskPair = 0.06;
constexpr double kBlocksPerJobTriple = 0.08;
constexpr double kInsertionsPerTaskAndJobPair = 0.4;
// For tardiness, many short walks with flights between them beat a few long ones. Machines and lanes to choose need
// longer ones, and so does a large shop, where a flight mixes too much for a short walk to mend.
constexpr double kTardinessPerTaskPairAndOption = 0.13;
constexpr double kLargeShop = 150;
constexpr double kMostOptionsCounted = 4;
constexpr double kWindowIterationsPerTask = 100;
constexpr int kShortestWalk = 50;
constexpr double kLongestWalk = 1e15;

// Tardiness is flat wherever jobs are on time. A little weight on early ends and on machine time gives it a slope.
// Any one slope or blur hides some optimum, so each walk draws its own. The ranges:
constexpr double kLeastEarlyEnds = 0.015;
constexpr double kMostEarlyEnds = 0.1;
constexpr double kLeastMachineTime = 0.6;
constexpr double kMostMachineTime = 2.2;
constexpr double kLeastBlur = 0.5;
constexpr double kMostBlur = 1.8;
constexpr double kMakespanBlur = 0.1;
// Below this stake few orders are late. Walks are then shorter, and the slope is on those orders and not on all.
constexpr double kHighStake = 0.7;
constexpr double kLeastStakeForLength = 0.05;
constexpr double kLeastStakeForSlopes = 0.001;
constexpr double kMostHaste = 1.5;
/// A quieter walk is to keep what its plan has, so it ends cooler and is drawn less by the slope.
constexpr double kQuietBelow = 0.5;
// The makespan is flat for all jobs but the last. So each counts that ends past a target just below the best.
constexpr double kTargetShare = 0.97;
constexpr double kTargetBelowInTasks = 0.5;
constexpr double kEarlyEndsForMakespan = 0.001;
constexpr double kMachineTimeForMakespan = 0.3;

// In mean task durations. A swap can cost a task's time for each late job behind it, so tardiness needs the most heat.
constexpr double kFirstHeatForTardiness = 1.15;
constexpr double kLastHeatForTardiness = 0.12;
constexpr Cooling kMakespanCooling{0.3, 0.02};
constexpr Cooling kCompletionCooling{1, 0.02};
// Heat above the price of a move melts the settled plan, and only a small plan finds its way back. In such prices:
constexpr double kMostHeatWhenSettled = 4;
constexpr double kHeatTimesTasksWhenSettled = 400;
constexpr double kLastHeatsInOnePrice = 5;

}  // namespace

Walker::Walker(const Problem& problem, const Scale& scale, const Cost& bound, std::uint64_t seed)
    : problem_(problem), scale_(scale), bound_(bound), random_(seed) {}

std::vector<Walk> Walker::walks_for(Goal goal) const {
  if (goal == Goal::kCompletion) return {Walk::kAnnealing};
  const bool has_room = RoughCut::has_room_for_all_fronts(problem_);
  std::vector<Walk> walks{Walk::kAnnealing};
  if (has_room) walks.push_back(Walk::kBlocks);
  if (goal == Goal::kTardiness) return walks;
  walks.insert(walks.begin(), Walk::kTabu);
  if (has_room) walks.push_back(Walk::kInsertion);
  walks.push_back(Walk::kPasses);
  if (DualResourceShop::can_hold(problem_)) walks.push_back(Walk::kWindow);
  return walks;
}

std::int64_t Walker::natural_length(Walk walk, Goal goal, const Cost& best) const {
  auto tasks = static_cast<double>(problem_.tasks.size() - problem_.frozen.size());
  const auto jobs = static_cast<double>(problem_.jobs.size());
  const auto at_least_some = [](double length) {
    return static_cast<std::int64_t>(std::min(length, kLongestWalk)) + kShortestWalk;
  };
  switch (walk) {
    case Walk::kTabu: return at_least_some(kTabuMovesPerTask * tasks + kShortestWalk);
    case Walk::kWindow: return at_least_some(kWindowIterationsPerTask * tasks);
    case Walk::kPasses: return at_least_some(kPassesPerTaskPair * tasks * tasks);
    case Walk::kBlocks: return at_least_some(kBlocksPerJobTriple * jobs * jobs * jobs);
    case Walk::kInsertion: return at_least_some(kInsertionsPerTaskAndJobPair * tasks * jobs * jobs);
    case Walk::kAnnealing: break;
  }
  if (goal != Goal::kTardiness) return at_least_some(kAnnealingPerTaskPair * tasks * tasks);
  tasks *= std::max(stake(best), kLeastStakeForLength);
  const double largeness = std::max(1.0, tasks / kLargeShop);
  const double choice = std::min(scale_.options, kMostOptionsCounted) * (1 + scale_.requirements);
  return at_least_some(kTardinessPerTaskPairAndOption * choice * largeness * largeness * tasks * tasks);
}

void Walker::walk(Walk walk, Plan& plan, Goal goal, double loudness, const Cost& best, WalkBudget& budget) {
  const auto shortest = static_cast<Time>(bound_.makespan);
  switch (walk) {
    case Walk::kTabu:
      if (!tabu_) tabu_.emplace(graph(), scale_, random_);
      return tabu_->walk(plan, budget, shortest);
    case Walk::kAnnealing: return anneal(plan, goal, loudness, best, budget);
    case Walk::kBlocks:
      return BlockWalk(problem_, scale_, plan, objective_for(goal, best), random_).walk(plan, loudness, budget);
    case Walk::kInsertion: return InsertionWalk(problem_, scale_, plan, random_).walk(plan, loudness, budget, shortest);
    case Walk::kPasses: return PassWalk(problem_, scale_, plan, random_).walk(plan, loudness, budget, shortest);
    case Walk::kWindow:
      if (!window_walk_) window_walk_.emplace(problem_, scale_, dual_.emplace(problem_), random_);
      return window_walk_->walk(plan, loudness, budget, bound_.makespan);
  }
}

void Walker::anneal(Plan& plan, Goal goal, double loudness, const Cost& best, WalkBudget& budget) {
  constexpr double kAny = std::numeric_limits<double>::infinity();
  Cost enough = bound_;
  if (goal == Goal::kTardiness) enough.makespan = kAny;
  if (goal == Goal::kMakespan) enough.completion = kAny;
  Objective objective = objective_for(goal, best);
  const double hush = std::min(1.0, loudness / kQuietBelow);
  if (goal == Goal::kTardiness) objective.completion *= hush * hush;
  const Cooling cooling = cooling_for(goal, objective);
  if (!annealing_) annealing_.emplace(graph(), scale_, random_);
  annealing_->walk(plan, objective, {cooling.at(0, loudness), hush * cooling.to}, budget, enough);
}

/// The tardiness that may still be saved, in mean task durations for each order, as a share of a high stake.
double Walker::stake(const Cost& best) const {
  const double of_each = (best.penalty - bound_.penalty) / static_cast<double>(problem_.jobs.size());
  return std::clamp(of_each / (kHighStake * scale_.weight * scale_.duration), kLeastStakeForSlopes, 1.0);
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
    Objective objective{.tardiness = tardiness, .busy = tardiness * problem_.busy_price, .moves = tardiness};
    objective.blur = scale_.duration * random_.log_uniform(kLeastBlur, kMostBlur);
    if (own_slope) return objective;
    const auto slope = [&](double least, double most) {
      return random_.log_uniform(least * std::pow(smallness(), 2.5), most * std::pow(smallness(), 1.8));
    };
    const double on_all = std::pow(stake(best), random_.uniform(0.5, 1.2));
    objective.haste = (1 - on_all) * random_.uniform(0, kMostHaste);
    objective.completion = on_all * slope(kLeastEarlyEnds, kMostEarlyEnds);
    objective.busy = on_all * slope(kLeastMachineTime, kMostMachineTime);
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

Cooling Walker::cooling_for(Goal goal, const Objective& objective) const {
  Cooling cooling = goal == Goal::kTardiness
                        ? Cooling{kFirstHeatForTardiness, kLastHeatForTardiness * std::pow(smallness(), 0.8)}
                    : goal == Goal::kMakespan ? kMakespanCooling
                                              : kCompletionCooling;
  cooling = {cooling.from * scale_.duration, cooling.to * scale_.duration};
  if (scale_.has_homes) {
    const double price = objective.moves * problem_.move_price;
    cooling.from = std::min(
        cooling.from, price * std::clamp(kHeatTimesTasksWhenSettled / problem_.size(), 1.0, kMostHeatWhenSettled));
    cooling.to = std::min(cooling.to, price / kLastHeatsInOnePrice);
  }
  return cooling;
}

}  // namespace batsched

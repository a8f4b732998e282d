#pragma once

#include <compare>
#include <limits>
#include <vector>

#include "scheduler/search/problem.h"

namespace batsched {

/// Compared field by field, in this order. All in milliseconds.
struct Cost {
  double pin_delay = std::numeric_limits<double>::infinity();
  double tardiness = 0;
  double makespan = 0;
  double completion = 0;  ///< The sum of the jobs' ends.
  auto operator<=>(const Cost&) const = default;
};

/// Adds what the plan is expected to cost orders that are yet to arrive; see shop/foresight.h.
inline Cost with_foresight(const Problem& problem, Cost cost, double foresight) {
  constexpr double kPastTheCap = 1000;
  cost.tardiness += foresight + kPastTheCap * std::max(0.0, cost.tardiness - problem.tardiness_cap);
  return cost;
}

/// Charges for moving settled tasks. A gain in tardiness that does not pay for the moves counts as none,
/// and then the makespan must pay for them.
inline Cost with_moves(const Problem& problem, Cost cost, int moves) {
  const double price = problem.move_price * moves;
  const bool no_later = cost.tardiness <= problem.home_tardiness;
  cost.tardiness = no_later ? std::min(cost.tardiness + price, problem.home_tardiness) : cost.tardiness + price;
  cost.makespan += price;
  return cost;
}

/// A position in the search space. Machines and workpieces take their tasks in the order of `sequence`.
struct Plan {
  std::vector<int> sequence;
  std::vector<int> option;  ///< By task.
  Cost cost;
};

/// Times the plan, sets its cost and sorts its sequence by start, which leaves its meaning as it is.
void evaluate(const Problem& problem, Plan& plan);

/// How many settled tasks have left their machine or their turn.
int settled_moves(const Problem& problem, const Plan& plan);

/// The fewest items that must be taken out to leave `turns` rising, as flags.
std::vector<bool> out_of_turn(const std::vector<int>& turns);

}  // namespace batsched

#pragma once

#include <cmath>
#include <compare>
#include <limits>
#include <vector>

#include "scheduler/timing/problem.h"

namespace batsched {

class Timetable;

/// What a plan comes to. Times are in milliseconds.
struct CostTerms {
  double pin_delay = 0;
  double tardiness = 0;  ///< Weighted.
  double foresight = 0;  ///< What the plan is expected to cost orders that are yet to arrive; see compile/foresight.h.
  int moves = 0;         ///< Of settled tasks.
  double makespan = 0;
  double completion = 0;  ///< The sum of the jobs' ends.

  void add_end(const Job& job, Time end) {
    tardiness += job.tardiness(end);
    makespan = std::max(makespan, static_cast<double>(end));
    completion += static_cast<double>(end);
  }
};

/// Whether two ways of timing one plan agree. Foresight is a running sum, which rounding wears.
inline bool agrees(const CostTerms& a, const CostTerms& b) {
  return a.pin_delay == b.pin_delay && a.tardiness == b.tardiness && a.makespan == b.makespan &&
         a.completion == b.completion && std::abs(a.foresight - b.foresight) <= 1 + 1e-6 * std::abs(b.foresight);
}

/// How plans rank: field by field, in this order.
struct Cost {
  double pin_delay = std::numeric_limits<double>::infinity();
  double penalty = 0;   ///< Tardiness, foresight and the price of moves. In `solve` it is the tardiness alone.
  double makespan = 0;  ///< With the price of moves.
  double completion = 0;
  auto operator<=>(const Cost&) const = default;
};

/// The one place where a plan's terms are joined. A gain in tardiness that does not pay for the moves counts as none,
/// and then the makespan must pay for them.
inline Cost cost_of(const Problem& problem, const CostTerms& terms) {
  constexpr double kPastTheCap = 1000;
  const double past_the_cap = kPastTheCap * std::max(0.0, terms.tardiness - problem.tardiness_cap);
  const double unmoved = terms.tardiness + (terms.foresight + past_the_cap);
  const double moves = problem.move_price * terms.moves;
  const double penalty =
      unmoved <= problem.home_penalty ? std::min(unmoved + moves, problem.home_penalty) : unmoved + moves;
  return {terms.pin_delay, penalty, terms.makespan + moves, terms.completion};
}

/// A position in the search space. Machines and workpieces take their tasks in the order of `sequence`.
struct Plan {
  std::vector<int> sequence;
  std::vector<int> option;  ///< By task.
  Cost cost;
  std::vector<PlacementHint> hints;  ///< By task, in a crewed problem; none leaves all to placing.

  const PlacementHint& hint(int task) const { return hints.empty() ? kNoHint : hints[task]; }
};

inline void keep_if_no_worse(Plan found, Plan& plan) {
  if (found.cost <= plan.cost) plan = std::move(found);
}

/// The hint without its times, and without the lanes that placing may as well choose anew.
PlacementHint loosened(const Problem& problem, int task, int option, const PlacementHint& hint);

/// Takes the cost from the plan's timetable and sorts the sequence by start, which makes nothing later. A crewed plan
/// gets the hints that repeat its places; sorted, it may find gaps that make it a little cheaper than its cost says.
void settle(const Problem& problem, Plan& plan, const Timetable& timetable);
/// Times and settles the plan. Its cost is then exact.
void evaluate(const Problem& problem, Plan& plan);
void evaluate(const Problem& problem, Plan& plan, const Timetable& timetable);
/// The same for a plan that a Graph has stored.
void evaluate_stored(const Problem& problem, Plan& plan);

}  // namespace batsched

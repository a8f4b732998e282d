#pragma once

#include <set>
#include <stdexcept>

#include "scheduler/compile/snapshot.h"
#include "scheduler/explain/moved_rows.h"
#include "scheduler/model/news.h"
#include "scheduler/timing/plan.h"

namespace batsched {

/// A plan failed the feasibility check: a defect in batsched.
class InfeasiblePlan : public std::logic_error {
 public:
  InfeasiblePlan(const std::string& fault, std::set<std::string> culprits)
      : std::logic_error("infeasible plan: " + fault), orders(std::move(culprits)) {}

  std::set<std::string> orders;  ///< Those whose rows are at fault.
};

/// The schedule that a plan comes to, with each order's planned end, but no revision or history.
/// Work that would end beyond the horizon is unscheduled. This and the next are the only ways to a Schedule. It throws
/// InfeasiblePlan before it gives one that fails the feasibility check.
Schedule checked_schedule(const Plant& plant, const Snapshot& snapshot, const Plan& plan);

struct Patch {
  Schedule schedule;
  MovedRows moved;
  std::set<std::string> placed_last;  ///< The orders that had no rows.
};

/// The same for a plan of a fragment of a schedule that has passed, and is out of date only by the `news`. Nothing if
/// it does not fit the fixed rows; `in_the_way` then gets their orders. A patch takes the `spare` rows.
std::optional<Patch> checked_patch(const Plant& plant, const Snapshot& snapshot, const Plan& plan,
                                   const Fragment& fragment, const News& news, std::vector<Row>& spare,
                                   std::set<std::string>& in_the_way);

/// How far the calendars must reach for this plan. Work that no later calendar has room for asks for nothing.
Time reach_of(const Snapshot& snapshot, const Plan& plan);

}  // namespace batsched

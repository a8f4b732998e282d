#pragma once

#include <set>
#include <stdexcept>

#include "scheduler/compile/snapshot.h"
#include "scheduler/explain/moved_rows.h"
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
};

/// The same for a plan of the scope's head, which is cut from an `earlier` schedule. Since that one, there have only
/// been reports on these orders. Nothing if the head no longer fits the tail. A patch takes the `spare` rows, and
/// writes over them.
std::optional<Patch> checked_patch(const Plant& plant, const Snapshot& snapshot, const Plan& plan, const Scope& scope,
                                   const Schedule& earlier, const std::set<std::string>& reported,
                                   std::vector<Row>& spare);

/// How far the calendars must reach for this plan. Work that no later calendar has room for asks for nothing.
Time reach_of(const Snapshot& snapshot, const Plan& plan);

}  // namespace batsched

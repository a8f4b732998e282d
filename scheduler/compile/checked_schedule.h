#pragma once

#include <set>
#include <stdexcept>

#include "scheduler/compile/snapshot.h"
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
/// Work that would end beyond the horizon is unscheduled. This is the only way to a Schedule, and it throws
/// InfeasiblePlan before it gives one that fails the feasibility check.
Schedule checked_schedule(const Plant& plant, const Snapshot& snapshot, const Plan& plan);

/// How far the calendars must reach for this plan. Work that no later calendar has room for asks for nothing.
Time reach_of(const Snapshot& snapshot, const Plan& plan);

}  // namespace batsched

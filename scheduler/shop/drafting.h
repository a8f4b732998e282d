#pragma once

#include <stdexcept>

#include "scheduler/search/plan.h"
#include "scheduler/shop/snapshot.h"

namespace batsched {

/// A plan failed the feasibility check: a defect in batsched.
class InfeasiblePlan : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// The schedule that a plan comes to, with each order's outlook, but no revision or history.
/// Work that would end beyond the horizon is unscheduled. This is the only way to a Schedule, and it throws
/// InfeasiblePlan before it gives one that fails the feasibility check.
Schedule checked_schedule(const Plant& plant, const Snapshot& snapshot, const Plan& plan);

}  // namespace batsched

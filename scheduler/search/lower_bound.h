#pragma once

#include "scheduler/timing/plan.h"

namespace batsched {

/// No plan has less tardiness, and none a shorter makespan. From each job on its own, and from the work that
/// each group of machines cannot pass on.
Cost lower_bound(const Problem& problem);

/// Every time in an optimal plan is a multiple of this.
Time time_grain(const Problem& problem);

}  // namespace batsched

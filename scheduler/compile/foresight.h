#pragma once

#include "scheduler/model/plant.h"
#include "scheduler/timing/problem.h"

namespace batsched {

/// Where orders keep arriving, a plan that is best for the known ones lets machines idle and set up freely, and
/// the next orders pay for it. This prices both, and the last hours before a due date, in tardiness.
/// A shop whose open orders all came at once is a closed problem, and is left as it is.
void add_foresight(const Plant& plant, Problem& problem);

}  // namespace batsched

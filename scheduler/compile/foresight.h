#pragma once

#include "scheduler/model/plant.h"
#include "scheduler/timing/problem.h"

// Leaves room for the orders that have not come yet.
//
// Where orders keep arriving, the best plan for the known ones lets machines idle and set up freely, since that makes
// none of them late. The next orders then pay for it. So foresight gives a price, in tardiness, to machine time, to
// idling before work, and to ending just before a due date. A shop whose open orders all came at once is a closed
// problem, and is left as it is.
namespace batsched {

void add_foresight(const Plant& plant, Period window, Problem& problem);

}  // namespace batsched

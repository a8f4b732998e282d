#pragma once

#include "scheduler/compile/policy.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

// What time alone does to orders and to a plan.
namespace batsched {

/// How many times `Policy::patience` the order has waited.
Time periods_waited(const OrderState& order, Moment now, const Policy& policy);

/// Whether `after`, which is `before` slid to a later time, is more than the same plan later: an order has fallen
/// behind closed time, has become late, or has aged.
bool slide_calls_for_search(const Plant& plant, const Schedule& before, const Schedule& after, const Policy& policy);

}  // namespace batsched

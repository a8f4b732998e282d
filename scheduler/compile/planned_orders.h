#pragma once

#include <span>

#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

namespace batsched {

/// Gives a schedule what follows from its rows: its orders, its makespan and its tardiness. An order that ends as it
/// does among the `earlier` ones keeps its reason for being late.
void add_planned_orders(const Plant& plant, Schedule& schedule, std::span<const PlannedOrder> earlier = {});

}  // namespace batsched

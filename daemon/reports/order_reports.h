#pragma once

#include <set>

#include "daemon/formats/json.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"
#include "storage/records.h"

namespace batsched {

/// Of those of the `orders` that are open.
std::vector<OverrideRow> override_rows(const Plant& plant, const std::set<std::string>& orders);

/// As /api/orders gives it. `plan` has only that order.
Json order_state_json(const OrderState& order, const Schedule& plan);

}  // namespace batsched

#pragma once

#include <set>

#include "scheduler/model/plant.h"
#include "storage/records.h"

namespace batsched {

/// Of those of the `orders` that are open.
std::vector<OverrideRow> override_rows(const Plant& plant, const std::set<std::string>& orders);

}  // namespace batsched

#pragma once

#include <string>
#include <vector>

#include "scheduler/compile/policy.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

namespace batsched {

/// The frozen rows of `old` that lost their machine or turn in `next` with no cause that allows it.
/// It looks only at the two schedules and the plant, as a user could.
std::vector<std::string> freeze_breaches(const Plant& plant, const Schedule& old, const Schedule& next,
                                         const Policy& policy);

}  // namespace batsched

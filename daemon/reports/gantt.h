#pragma once

#include <string>

#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

namespace batsched {

/// Lines for each machine and resource, `width` characters in all, from the schedule's now to its end.
std::string gantt_text(const Schedule& schedule, const date::time_zone* zone, std::size_t width);

/// A picture that stands alone, with setups, closed time and late orders marked.
std::string gantt_svg(const Schedule& schedule, const Plant& plant);

}  // namespace batsched

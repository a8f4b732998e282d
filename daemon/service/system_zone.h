#pragma once

#include "scheduler/model/plant.h"

namespace batsched {

/// The zone that `TZ` or /etc/localtime gives. For a path or a POSIX rule it is a named zone whose clocks agree with
/// the C library's. Throws InputError if there is none: UTC in its place would move every shift and due date.
const date::time_zone* system_zone();

}  // namespace batsched

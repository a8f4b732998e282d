#pragma once

#include "scheduler/model/schedule.h"
#include "storage/sqlite.h"

namespace batsched {

/// Takes the plan's tables from `stored` to `next`, and leaves the rows that agree alone: the disk is an SD card.
void write_plan(Connection& connection, const Schedule& stored, const Schedule& next);

}  // namespace batsched

#pragma once

#include "scheduler/events/run_log.h"
#include "storage/sqlite.h"

namespace batsched {

/// Adds the run, or corrects it.
void write_run(Connection& connection, const RunRecord& record, Age age);

}  // namespace batsched

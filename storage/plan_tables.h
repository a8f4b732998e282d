#pragma once

#include "scheduler/model/machine_load.h"
#include "scheduler/planning/planner.h"
#include "storage/sqlite.h"

namespace batsched {

/// Takes the plan's tables from `stored` to `next`, and leaves the rows that agree alone: the disk is an SD card.
void write_plan(Connection& connection, const Schedule& stored, const Schedule& next);

/// Gives the schedule its three lists.
void read_plan(Connection& connection, Schedule& schedule);
/// The lists of the schedule, with only that order in them.
Schedule read_plan_of(Connection& connection, const std::string& order);

void write_loads(Connection& connection, const std::vector<DayLoad>& stored, const std::vector<DayLoad>& next);
std::vector<DayLoad> read_loads(Connection& connection);

/// Before `write_plan`, since a plan that has just ceased to stand is copied from the `stored` one's rows.
void write_memory(Connection& connection, const Schedule& stored, const PlanMemory& memory);
PlanMemory read_memory(Connection& connection);

/// Those of the current plan, or of the one that stood at that revision.
std::vector<Row> read_rows(Connection& connection, std::optional<std::int64_t> stood_revision = {});

/// For `order_status`, after the order or its planned end has changed.
void renew_order_row(Connection& connection, const std::string& id);

}  // namespace batsched

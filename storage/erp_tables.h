#pragma once

#include "scheduler/model/erp_state.h"
#include "storage/records.h"
#include "storage/sqlite.h"

namespace batsched {

void write_erp_state(Connection& connection, const ErpState& state);
ErpState read_erp_state(Connection& connection);

void write_override(Connection& connection, const OverrideRow& row);
/// The newest first.
std::vector<OverrideRow> read_overrides(Connection& connection);

}  // namespace batsched

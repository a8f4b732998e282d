#include "storage/erp_tables.h"

#include "storage/record_table.h"

namespace batsched {
namespace {

const RecordTable<SyncState> kSyncStates(
    "sync_states",
    {field("kind", &SyncState::kind), field("name", &SyncState::name), field("every_s", &SyncState::every),
     field("reported_s", &SyncState::reported_at), field("succeeded_s", &SyncState::succeeded_at),
     field<Spelling::kName>("error", &SyncState::error), field<Spelling::kName>("summary", &SyncState::summary),
     field("summary_s", &SyncState::summary_at), field<Spelling::kName>("held_load", &SyncState::held_load),
     field("confirmed", &SyncState::confirmed)});

const RecordTable<OverrideRow> kOverrideRows("override_rows",
                                             {field("order_id", &OverrideRow::order),
                                              field("field", &OverrideRow::field),
                                              field<Spelling::kName>("value", &OverrideRow::value),
                                              field<Spelling::kName>("source_value", &OverrideRow::source_value),
                                              field("since_s", &OverrideRow::since)});

}  // namespace

void write_erp_state(Connection& connection, const ErpState& state) {
  const ErpState stored = read_erp_state(connection);
  for (const auto& [key, sync] : stored.syncs) {
    if (!state.syncs.contains(key))
      connection.run("DELETE FROM sync_states WHERE kind = ? AND name = ?", sync.kind, sync.name);
  }
  for (const auto& [key, sync] : state.syncs) {
    if (!stored.syncs.contains(key) || stored.syncs.at(key) != sync) kSyncStates.write(connection, sync);
  }
  if (stored.columns == state.columns) return;
  connection.run("DELETE FROM matched_columns");
  for (const auto& [heading, flag] : state.columns)
    connection.run("INSERT INTO matched_columns VALUES (?, ?)", heading, flag);
}

ErpState read_erp_state(Connection& connection) {
  ErpState state;
  for (const SyncState& sync : kSyncStates.read(connection)) state.syncs[{sync.kind, sync.name}] = sync;
  for (Query row = connection.query("SELECT heading, flag FROM matched_columns"); row.next();)
    state.columns[row.text(0)] = row.text(1);
  return state;
}

void write_override(Connection& connection, const OverrideRow& row) { kOverrideRows.write(connection, row); }

std::vector<OverrideRow> read_overrides(Connection& connection) {
  std::vector<OverrideRow> rows = kOverrideRows.read(connection);
  std::ranges::stable_sort(rows, std::greater(), &OverrideRow::since);
  return rows;
}

}  // namespace batsched

#include "storage/upgrade.h"

#include "scheduler/model/input_error.h"
#include "scheduler/model/plant_time.h"
#include "storage/codec.h"
#include "storage/run_table.h"
#include "storage/schema.h"

namespace batsched {
namespace {

/// All that timing a run needs.
Plant machines_and_zone(Connection& connection) {
  Plant plant;
  for (Query row = connection.query("SELECT id, body FROM machines"); row.next();)
    plant.machines[row.text(0)] = decode_state<MachineState>(row.text(1));
  try {
    if (Query head = connection.query("SELECT timezone FROM head"); head.next()) plant.zone = zone_named(head.text(0));
  } catch (const InputError&) {
    plant.zone = nullptr;  // A zone that this system lacks must not keep the database shut.
  }
  return plant;
}

/// Format 1 knew only an operation's finish, and the sum of the pieces from before its present run.
void enter_runs(const Plant& plant, OrderState& order, std::vector<RunRecord>& runs) {
  for (const Operation& operation : order.spec.routing.operations) {
    const auto found = order.progress.find(operation.id);
    if (found == order.progress.end()) continue;
    Progress& progress = found->second;
    progress.begun_at = progress.start ? progress.start : progress.end;
    if (progress.end) {
      RunBook(plant, order, operation, runs).close(*progress.end);
    } else if (progress.phase != Phase::kRunning || progress.counted_at < progress.start) {
      progress.booked = progress.pieces();
    }
  }
}

void fill_format_2(Connection& connection) {
  const Plant plant = machines_and_zone(connection);
  const Age age(connection.integer("SELECT age_ms FROM head"));
  std::vector<std::string> ids;
  for (Query row = connection.query("SELECT id FROM orders"); row.next();) ids.push_back(row.text(0));
  for (const std::string& id : ids) {
    OrderState order;
    if (Query row = connection.query("SELECT body FROM orders WHERE id = ?", id); row.next())
      order = decode_state<OrderState>(row.text(0));
    if (order.progress.empty()) continue;
    std::vector<RunRecord> runs;
    enter_runs(plant, order, runs);
    for (const RunRecord& run : runs) write_run(connection, run, age);
    for (const auto& [operation, progress] : order.progress)
      connection.run("UPDATE plan_rows SET done = ? WHERE order_id = ? AND operation_id = ?", progress.pieces_done, id,
                     operation);
    connection.run("UPDATE orders SET body = ? WHERE id = ?", encode_state(order), id);
  }
}

}  // namespace

void upgrade(Connection& connection) {
  migrate(connection, released_migrations(), [](Connection& migrated, int format) {
    if (format == 2) fill_format_2(migrated);
  });
}

}  // namespace batsched

#include "storage/upgrade.h"

#include "scheduler/model/calendar.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/model/working_hours.h"
#include "storage/codec.h"
#include "storage/learning_tables.h"
#include "storage/plan_tables.h"
#include "storage/run_table.h"
#include "storage/schema.h"

namespace batsched {
namespace {

/// All that timing a run and learning from it need.
Plant without_orders(Connection& connection) {
  Plant plant;
  for (Query row = connection.query("SELECT id, body FROM machines"); row.next();)
    plant.machines[row.text(0)] = decode_state<MachineState>(row.text(1));
  for (Query row = connection.query("SELECT id, body FROM products"); row.next();)
    plant.products[row.text(0)] = decode_state<ProductState>(row.text(1));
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
      RunLog(plant, order, operation, runs).close(*progress.end);
    } else if (progress.phase != Phase::kRunning || progress.counted_at < progress.start) {
      progress.booked = progress.pieces();
    }
  }
}

void fill_work_and_loads(Connection& connection, const Plant& plant) {
  const Schedule stored{.now = Moment(connection.integer("SELECT now_ms FROM head")), .rows = read_rows(connection)};
  if (stored.now == kEpoch) return;
  Period window{stored.now, stored.now};
  for (const Row& row : stored.rows) window = {std::min(window.from, row.start), std::max(window.to, row.end)};
  WorkingHours hours(plant.zone, window);
  std::map<std::string, WallCalendar> calendars;
  for (const auto& [id, machine] : plant.machines) calendars.emplace(id, hours.unavailable(machine));
  Schedule filled = stored;
  for (Row& row : filled.rows) {
    const auto calendar = calendars.find(row.machine);
    row.work = calendar != calendars.end() ? calendar->second.open_time({row.start, row.end}) : row.end - row.start;
  }
  write_plan(connection, stored, filled);
  write_loads(connection, {}, load_by_day(plant, filled, filled.now));
}

void fill_format_2(Connection& connection) {
  const Plant plant = without_orders(connection);
  const Age age(connection.integer("SELECT age_ms FROM head"));
  std::vector<std::string> ids;
  for (Query row = connection.query("SELECT id FROM orders ORDER BY end_ms IS NULL, end_ms"); row.next();)
    ids.push_back(row.text(0));
  TimeEstimates estimates;
  for (const std::string& id : ids) {
    OrderState order;
    if (Query row = connection.query("SELECT body FROM orders WHERE id = ?", id); row.next())
      order = decode_state<OrderState>(row.text(0));
    connection.run("UPDATE orders SET product = ? WHERE id = ?", order.spec.product, id);
    connection.run("UPDATE plan_rows SET product = ?, due_s = ? WHERE order_id = ?", null_if_empty(order.spec.product),
                   in_seconds(order.spec.due), id);
    if (order.progress.empty()) continue;
    std::vector<RunRecord> runs;
    enter_runs(plant, order, runs);
    for (const RunRecord& run : runs) {
      write_run(connection, run, age);
      estimates.learn(plant, order.spec, run);
    }
    for (const auto& [operation, progress] : order.progress)
      connection.run("UPDATE plan_rows SET done = ? WHERE order_id = ? AND operation_id = ?", progress.pieces_done, id,
                     operation);
    connection.run("UPDATE orders SET body = ? WHERE id = ?", encode_state(order), id);
  }
  write_learned(connection, {.estimates = estimates.take_changes()}, age);
  fill_work_and_loads(connection, plant);
}

void fill_format_3(Connection& connection) {
  for (Query row = connection.query("SELECT id FROM orders ORDER BY rowid"); row.next();)
    renew_order_row(connection, row.text(0));
}

}  // namespace

/// What follows from the bodies is filled in by the code that writes the newest format, so all scripts go first.
void upgrade(Connection& connection) {
  const int format = format_of(connection);
  if (format == std::ssize(released_migrations())) return;
  Transaction transaction(connection, Connection::Access::kWrite);
  migrate(connection, released_migrations());
  if (format < 2) fill_format_2(connection);
  if (format < 3) fill_format_3(connection);
  transaction.commit();
}

}  // namespace batsched

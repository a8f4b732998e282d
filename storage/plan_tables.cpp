#include "storage/plan_tables.h"

#include <fmt/format.h>

#include <algorithm>

#include "scheduler/model/changed_rows.h"
#include "storage/codec.h"
#include "storage/record_table.h"

namespace batsched {
namespace {

std::optional<std::string> encode_pin(const Row& row) {
  if (!row.pinned && !row.pin_missed) return std::nullopt;
  return row.pin_missed ? "missed" : "held";
}

void decode_pin(const std::string& text, Row& row) {
  row.pinned = !text.empty();
  row.pin_missed = text == "missed";
}

using RowColumns = std::vector<Column<Row>>;

const RowColumns kFacts{field("machine_id", &Row::machine),
                        field("state", &Row::state),
                        {"pin", encode_pin, decode_pin},
                        field("setup_s", &Row::setup),
                        field("work_s", &Row::work),
                        field("placed_ms", &Row::placed_at),
                        field("quantity", &Row::quantity),
                        field("done", &Row::done),
                        field("scrap", &Row::scrap),
                        field("overdue", &Row::overdue),
                        field("due_s", &Row::due),
                        field<Spelling::kName>("product", &Row::product),
                        field<Spelling::kName>("data", &Row::data),
                        {"holds", encode_holds, decode_holds},
                        {"resources", encode_resources}};
const RowColumns kTimes{field("setup_start_s", &Row::setup_start),
                        field("setup_end_s", &Row::setup_end),
                        field("start_s", &Row::start),
                        field("end_s", &Row::end),
                        {"pauses", encode_pauses, decode_pauses}};

auto times_of(auto& row) { return std::tie(row.setup_start, row.setup_end, row.start, row.end, row.pauses); }

RowColumns keyed(const RowColumns& some, const RowColumns& more = {}) {
  RowColumns all{field("order_id", &Row::order), field("operation_id", &Row::operation)};
  for (const RowColumns* list : {&some, &more}) all.insert(all.end(), list->begin(), list->end());
  return all;
}

const RecordTable<Row> kPlanRows("plan_rows", keyed(kFacts));
const RecordTable<Row> kPlanTimes("plan_times",
                                  keyed(kTimes,
                                        {{"held_from_s", [](const Row& row) { return row.held(During::kAll).from; }}}));
/// Only for reading.
const RecordTable<Row> kWholeRows("plan_rows NATURAL JOIN plan_times", keyed(kFacts, kTimes));

const RecordTable<Unscheduled> kPlanGaps("plan_gaps", {field("order_id", &Unscheduled::order),
                                                       field("operation_id", &Unscheduled::operation),
                                                       field("reason", &Unscheduled::reason)});

const RecordTable<PlannedOrder> kPlanOrders(
    "plan_orders", {field("order_id", &PlannedOrder::order), field("due_ms", &PlannedOrder::due),
                    field("end_ms", &PlannedOrder::end), field("late_because", &PlannedOrder::late_because),
                    field("least_end_ms", &PlannedOrder::least_end), field("short", &PlannedOrder::lost)});

const RecordTable<DayLoad> kLoads("loads", {field("machine_id", &DayLoad::machine), field("day", &DayLoad::day),
                                            field("open_s", &DayLoad::open), field("setup_s", &DayLoad::setup),
                                            field("work_s", &DayLoad::work)});

template <class Item>
auto key_of(const Item* item) {
  if constexpr (requires { item->operation; }) {
    return std::tie(item->order, item->operation);
  } else if constexpr (requires { item->day; }) {
    return std::tie(item->day, item->machine);
  } else {
    return std::tie(item->order);
  }
}

template <class Item>
std::vector<const Item*> by_key(std::vector<const Item*> items) {
  if (!std::ranges::is_sorted(items, {}, key_of<Item>)) std::ranges::sort(items, {}, key_of<Item>);
  return items;
}

template <class Item>
std::vector<const Item*> by_key(const std::vector<Item>& items) {
  std::vector<const Item*> all(items.size());
  std::ranges::transform(items, all.begin(), [](const Item& item) { return &item; });
  return by_key(std::move(all));
}

template <class Items, class Put, class Remove>
void write_difference(const Items& stored, const Items& next, Put put, Remove remove) {
  const auto old_items = by_key(stored);
  auto old = old_items.begin();
  for (const auto* item : by_key(next)) {
    for (; old != old_items.end() && key_of(*old) < key_of(item); ++old) remove(**old);
    const bool known = old != old_items.end() && key_of(*old) == key_of(item);
    if (!known || !(**old == *item)) put(*item, known ? *old : nullptr);
    if (known) ++old;
  }
  for (; old != old_items.end(); ++old) remove(**old);
}

void delete_holds(Connection& connection, const Row& row, std::size_t from) {
  if (row.holds.size() <= from) return;
  connection.run("DELETE FROM plan_holds WHERE order_id = ? AND operation_id = ? AND number >= ?", row.order,
                 row.operation, static_cast<int>(from));
}

bool has_only_shifted(const Row& row, Row stored) {
  times_of(stored) = times_of(row);
  return stored == row;
}

void write_row(Connection& connection, const Row& row, const Row* stored) {
  kPlanTimes.write(connection, row);
  if (stored != nullptr && has_only_shifted(row, *stored)) return;
  kPlanRows.write(connection, row);
  for (int number = 0; number < std::ssize(row.holds); ++number) {
    const Hold& hold = row.holds[number];
    if (stored != nullptr && number < std::ssize(stored->holds) && stored->holds[number] == hold &&
        stored->machine == row.machine)
      continue;
    connection.run("REPLACE INTO plan_holds VALUES (?, ?, ?, ?, ?, ?)", row.order, row.operation, number, hold.resource,
                   row.machine, name_of(hold.during));
  }
  if (stored != nullptr) delete_holds(connection, *stored, row.holds.size());
}

}  // namespace

void renew_order_row(Connection& connection, const std::string& id) {
  connection.run(
      "INSERT INTO order_rows "
      "SELECT id, state, due_ms / 1000.0, end_ms / 1000.0, "
      "  max(0, coalesce(end_ms, least_end_ms) - coalesce(due_ms, end_ms)) / 1000.0, late_because, short, product "
      "FROM (SELECT o.id, o.state, o.due_ms, coalesce(p.end_ms, o.end_ms) AS end_ms, p.least_end_ms, "
      "  nullif(p.late_because, '') AS late_because, o.short, nullif(o.product, '') AS product "
      "  FROM orders AS o LEFT JOIN plan_orders AS p ON p.order_id = o.id) "
      "WHERE id = ? "
      "ON CONFLICT (order_id) DO UPDATE SET state = excluded.state, due_s = excluded.due_s, end_s = excluded.end_s, "
      "  tardiness_s = excluded.tardiness_s, late_because = excluded.late_because, short = excluded.short, "
      "  product = excluded.product",
      id);
}

void write_plan(Connection& connection, const Schedule& stored, const Schedule& next) {
  const ChangedRows changed(stored.rows, next.rows);
  write_difference(
      changed.gone, changed.come, [&](const Row& row, const Row* old) { write_row(connection, row, old); },
      [&](const Row& row) {
        connection.run("DELETE FROM plan_rows WHERE order_id = ? AND operation_id = ?", row.order, row.operation);
        connection.run("DELETE FROM plan_times WHERE order_id = ? AND operation_id = ?", row.order, row.operation);
        delete_holds(connection, row, 0);
      });
  write_difference(
      stored.unscheduled, next.unscheduled,
      [&](const Unscheduled& gap, const Unscheduled* /*old*/) { kPlanGaps.write(connection, gap); },
      [&](const Unscheduled& gap) {
        connection.run("DELETE FROM plan_gaps WHERE order_id = ? AND operation_id = ?", gap.order, gap.operation);
      });
  write_difference(
      stored.orders, next.orders,
      [&](const PlannedOrder& order, const PlannedOrder* /*old*/) {
        kPlanOrders.write(connection, order);
        renew_order_row(connection, order.order);
      },
      [&](const PlannedOrder& order) {
        connection.run("DELETE FROM plan_orders WHERE order_id = ?", order.order);
        renew_order_row(connection, order.order);
      });
}

void write_loads(Connection& connection, const std::vector<DayLoad>& stored, const std::vector<DayLoad>& next) {
  write_difference(
      stored, next, [&](const DayLoad& load, const DayLoad* /*old*/) { kLoads.write(connection, load); },
      [&](const DayLoad& load) {
        connection.run("DELETE FROM loads WHERE day = ? AND machine_id = ?", load.day, load.machine);
      });
}

std::vector<DayLoad> read_loads(Connection& connection) { return kLoads.read(connection); }

void write_memory(Connection& connection, const Schedule& stored, const PlanMemory& memory) {
  std::set<std::int64_t> gone;
  for (Query plan = connection.query("SELECT revision FROM stood_plans"); plan.next();) gone.insert(plan.integer(0));
  for (const KeptPlan& plan : memory.before_interruptions) {
    const Schedule& schedule = *plan.schedule;
    if (gone.erase(schedule.revision) > 0) {
      if (plan.outdated)
        connection.run("UPDATE stood_plans SET outdated = 1 WHERE revision = ? AND NOT outdated", schedule.revision);
    } else if (schedule.revision == stored.revision) {
      connection.run("REPLACE INTO stood_plans VALUES (?, ?, ?, ?, ?, ?)", schedule.revision, schedule.now,
                     schedule.makespan, plan.at,
                     encode_names(std::get<KeptPlan::BeforeInterruption>(plan.reason).known),
                     static_cast<int>(plan.outdated));
      static const std::string copy =
          fmt::format("INSERT INTO stood_rows (revision, {0}) SELECT ?, {0} FROM plan_rows NATURAL JOIN plan_times",
                      kWholeRows.column_names());
      connection.run(copy.c_str(), schedule.revision);
    }
  }
  for (const std::int64_t revision : gone) {
    connection.run("DELETE FROM stood_plans WHERE revision = ?", revision);
    connection.run("DELETE FROM stood_rows WHERE revision = ?", revision);
  }
  if (memory.promise) {
    connection.run("INSERT INTO promise VALUES (1, ?1, ?2) ON CONFLICT DO UPDATE SET order_id = ?1, end_ms = ?2",
                   memory.promise->order, memory.promise->end);
  } else {
    connection.run("DELETE FROM promise WHERE one = 1");
  }
}

PlanMemory read_memory(Connection& connection) {
  PlanMemory memory;
  for (Query plan = connection.query("SELECT * FROM stood_plans ORDER BY revision"); plan.next();) {
    Schedule schedule{.revision = plan.integer(0),
                      .now = plan.moment(1),
                      .makespan = plan.integer(2),
                      .rows = read_rows(connection, plan.integer(0))};
    memory.before_interruptions.push_back({.reason = KeptPlan::BeforeInterruption{decode_names(plan.text(4))},
                                           .schedule = std::make_shared<const Schedule>(std::move(schedule)),
                                           .at = plan.moment(3),
                                           .outdated = plan.integer(5) != 0});
  }
  if (Query promise = connection.query("SELECT order_id, end_ms FROM promise"); promise.next())
    memory.promise = {promise.text(0), promise.moment(1)};
  return memory;
}

std::vector<Row> read_rows(Connection& connection, std::optional<std::int64_t> stood_revision) {
  static const std::string stood = "SELECT " + kWholeRows.column_names() + " FROM stood_rows WHERE revision = ?";
  std::vector<Row> rows =
      stood_revision ? kWholeRows.read(connection.query(stood.c_str(), *stood_revision)) : kWholeRows.read(connection);
  std::sort(rows.begin(), rows.end(), runs_before);
  return rows;
}

Schedule read_plan_of(Connection& connection, const std::string& order) {
  return {.rows = kWholeRows.read_of_order(connection, order),
          .unscheduled = kPlanGaps.read_of_order(connection, order),
          .orders = kPlanOrders.read_of_order(connection, order)};
}

void read_plan(Connection& connection, Schedule& schedule) {
  schedule.rows = read_rows(connection);
  schedule.unscheduled = kPlanGaps.read(connection);
  schedule.orders = kPlanOrders.read(connection);
  const auto key = [](const auto& item) { return key_of(&item); };
  std::ranges::sort(schedule.unscheduled, {}, key);
  std::ranges::sort(schedule.orders, {}, key);
}

}  // namespace batsched

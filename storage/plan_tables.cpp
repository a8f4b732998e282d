#include "storage/plan_tables.h"

#include <algorithm>

#include "storage/codec.h"

namespace batsched {
namespace {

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
std::vector<const Item*> by_key(const std::vector<Item>& items) {
  std::vector<const Item*> sorted;
  sorted.reserve(items.size());
  for (const Item& item : items) sorted.push_back(&item);
  std::sort(sorted.begin(), sorted.end(), [](const Item* a, const Item* b) { return key_of(a) < key_of(b); });
  return sorted;
}

template <class Item, class Put, class Remove>
void write_difference(const std::vector<Item>& stored, const std::vector<Item>& next, Put put, Remove remove) {
  const auto old_items = by_key(stored);
  auto old = old_items.begin();
  for (const Item* item : by_key(next)) {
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

void write_row(Connection& connection, const Row& row, const Row* stored) {
  connection.run("REPLACE INTO plan_rows VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                 row.order, row.operation, row.machine, static_cast<int>(row.state),
                 null_if_empty(row.pin_missed ? "missed"
                               : row.pinned   ? "held"
                                              : ""),
                 in_seconds(row.setup), in_seconds(row.setup_start), in_seconds(row.start), in_seconds(row.end),
                 row.placed_at, row.quantity, null_if_empty(row.data), row.done, row.scrap,
                 static_cast<int>(row.overdue), in_seconds(row.setup_end), encode_holds(row.holds),
                 encode_pauses(row.pauses), null_if_empty(row.product), in_seconds(row.due), in_seconds(row.work),
                 encode_resources(row.holds));
  for (int number = 0; number < std::ssize(row.holds); ++number) {
    const Hold& hold = row.holds[number];
    const Period held = row.held(hold.during);
    connection.run("REPLACE INTO plan_holds VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row.order, row.operation, number,
                   hold.resource, row.machine, name_of(hold.during), in_seconds(held.from), in_seconds(held.to));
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
  write_difference(
      stored.rows, next.rows, [&](const Row& row, const Row* old) { write_row(connection, row, old); },
      [&](const Row& row) {
        connection.run("DELETE FROM plan_rows WHERE order_id = ? AND operation_id = ?", row.order, row.operation);
        delete_holds(connection, row, 0);
      });
  write_difference(
      stored.unscheduled, next.unscheduled,
      [&](const Unscheduled& gap, const Unscheduled* /*old*/) {
        connection.run("REPLACE INTO plan_gaps VALUES (?, ?, ?)", gap.order, gap.operation, gap.reason);
      },
      [&](const Unscheduled& gap) {
        connection.run("DELETE FROM plan_gaps WHERE order_id = ? AND operation_id = ?", gap.order, gap.operation);
      });
  write_difference(
      stored.orders, next.orders,
      [&](const PlannedOrder& order, const PlannedOrder* /*old*/) {
        connection.run("REPLACE INTO plan_orders VALUES (?, ?, ?, ?, ?, ?)", order.order, order.due, order.end,
                       order.late_because, order.least_end, order.lost);
        renew_order_row(connection, order.order);
      },
      [&](const PlannedOrder& order) {
        connection.run("DELETE FROM plan_orders WHERE order_id = ?", order.order);
        renew_order_row(connection, order.order);
      });
}

void write_loads(Connection& connection, const std::vector<DayLoad>& stored, const std::vector<DayLoad>& next) {
  write_difference(
      stored, next,
      [&](const DayLoad& load, const DayLoad* /*old*/) {
        connection.run("REPLACE INTO loads VALUES (?, ?, ?, ?, ?)", load.machine, load.day, in_seconds(load.open),
                       in_seconds(load.setup), in_seconds(load.work));
      },
      [&](const DayLoad& load) {
        connection.run("DELETE FROM loads WHERE day = ? AND machine_id = ?", load.day, load.machine);
      });
}

std::vector<DayLoad> read_loads(Connection& connection) {
  std::vector<DayLoad> loads;
  for (Query row = connection.query("SELECT * FROM loads"); row.next();)
    loads.push_back(
        {row.text(0), static_cast<int>(row.integer(1)), row.from_seconds(2), row.from_seconds(3), row.from_seconds(4)});
  return loads;
}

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
      connection.run("INSERT INTO stood_rows SELECT ?, * FROM plan_rows", schedule.revision);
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
  std::vector<Row> rows;
  for (Query row = stood_revision ? connection.query("SELECT * FROM stood_rows WHERE revision = ?", *stood_revision)
                                  : connection.query("SELECT 0, * FROM plan_rows");
       row.next();) {
    rows.push_back({row.text(1),
                    row.text(2),
                    row.text(3),
                    static_cast<RowState>(row.integer(4)),
                    !row.text(5).empty(),
                    row.text(5) == "missed",
                    row.from_seconds(6),
                    Moment(row.from_seconds(7)),
                    Moment(row.from_seconds(8)),
                    Moment(row.from_seconds(9)),
                    row.moment(10),
                    row.real(11),
                    row.text(12),
                    row.real(13),
                    row.real(14),
                    row.integer(15) != 0,
                    Moment(row.from_seconds(16)),
                    {},
                    {},
                    row.text(19),
                    row.moment_from_seconds(20),
                    row.from_seconds(21)});
    decode_holds_and_pauses(row.text(17), row.text(18), rows.back());
  }
  std::sort(rows.begin(), rows.end(), runs_before);
  return rows;
}

}  // namespace batsched

#include "storage/plan_tables.h"

#include <algorithm>

#include "storage/codec.h"

namespace batsched {
namespace {

template <class Item>
auto key_of(const Item* item) {
  if constexpr (requires { item->operation; }) {
    return std::tie(item->order, item->operation);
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
    if (!known || !(**old == *item)) put(*item);
    if (known) ++old;
  }
  for (; old != old_items.end(); ++old) remove(**old);
}

}  // namespace

void write_plan(Connection& connection, const Schedule& stored, const Schedule& next) {
  write_difference(
      stored.rows, next.rows,
      [&](const Row& row) {
        connection.run(
            "REPLACE INTO plan_rows VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row.order,
            row.operation, row.machine, static_cast<int>(row.state), row.pin_missed ? 2 : static_cast<int>(row.pinned),
            row.setup, row.setup_start, row.start, row.end, row.placed_at, row.quantity, row.data, row.done, row.scrap,
            static_cast<int>(row.overdue), row.setup_end, encode_holds(row.holds), encode_pauses(row.pauses));
      },
      [&](const Row& row) {
        connection.run("DELETE FROM plan_rows WHERE order_id = ? AND operation_id = ?", row.order, row.operation);
      });
  write_difference(
      stored.unscheduled, next.unscheduled,
      [&](const Unscheduled& gap) {
        connection.run("REPLACE INTO plan_gaps VALUES (?, ?, ?)", gap.order, gap.operation, gap.reason);
      },
      [&](const Unscheduled& gap) {
        connection.run("DELETE FROM plan_gaps WHERE order_id = ? AND operation_id = ?", gap.order, gap.operation);
      });
  write_difference(
      stored.orders, next.orders,
      [&](const Outlook& order) {
        connection.run("REPLACE INTO plan_orders VALUES (?, ?, ?, ?, ?, ?)", order.order, order.due, order.end,
                       order.late_because, order.least_end, order.lost);
      },
      [&](const Outlook& order) { connection.run("DELETE FROM plan_orders WHERE order_id = ?", order.order); });
}

}  // namespace batsched

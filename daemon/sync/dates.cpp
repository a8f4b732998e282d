#include "daemon/sync/dates.h"

#include <fmt/format.h>

#include "daemon/workbook/csv.h"
#include "scheduler/model/plant_time.h"

namespace batsched {

Json DateRow::values(const date::time_zone* zone) const {
  Json json{{"order", order},
            {"operation", operation},
            {"state", row != nullptr ? name_of(row->state) : "unscheduled"},
            {"reason", text_or_null(reason)}};
  const auto add_time = [&](const std::string& name, std::optional<Moment> time) {
    if (time) json.update({{name + "_at", utc_text(*time)}, {name + "_local", wall_clock_text(zone, *time)}});
  };
  if (due) json["due_at"] = utc_text(*due);
  add_time("order_starts", order_start);
  add_time("order_ends", order_end);
  if (row == nullptr) return json;
  json.update(
      {{"machine", row->machine}, {"quantity", json_number(row->quantity)}, {"product", text_or_null(row->product)}});
  add_time("starts", row->start);
  add_time("ends", row->end);
  return json;
}

std::vector<DateRow> date_rows(const Schedule& schedule) {
  std::vector<DateRow> rows;
  rows.reserve(schedule.rows.size() + schedule.unscheduled.size());
  for (const Row& row : schedule.rows) rows.push_back({row.order, row.operation, &row});
  for (const Unscheduled& gap : schedule.unscheduled) rows.push_back({gap.order, gap.operation, nullptr, gap.reason});
  std::ranges::stable_sort(rows, {}, &DateRow::order);
  const DateRow* first = nullptr;
  for (DateRow& row : rows) {
    if (first == nullptr || first->order != row.order) first = &row;
    if (first->row != nullptr) row.order_start = first->row->start;
    const auto order = std::ranges::lower_bound(schedule.orders, row.order, {}, &PlannedOrder::order);
    if (order != schedule.orders.end() && order->order == row.order)
      std::tie(row.due, row.order_end) = std::tie(order->due, order->end);
  }
  return rows;
}

std::string dates_csv(const Schedule& schedule, const date::time_zone* zone) {
  std::string text = fmt::format("\uFEFF{}\r\n", fmt::join(kDateColumns, ","));
  for (const DateRow& row : date_rows(schedule)) {
    const Json values = row.values(zone);
    for (const char* column : kDateColumns) text.append(csv_text_cell(plain_text(values.value(column, Json())))) += ',';
    text.replace(text.size() - 1, 1, "\r\n");
  }
  return text;
}

}  // namespace batsched

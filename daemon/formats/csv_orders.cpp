#include "daemon/formats/csv_orders.h"

#include <fmt/format.h>

#include <cmath>

#include "daemon/formats/csv_sheet.h"
#include "scheduler/model/limits.h"
#include "scheduler/text/duration.h"

namespace batsched {
namespace {

using CsvRows = std::vector<const CsvRow*>;

/// Rows gathered under their ids, in the order in which the ids first appear.
class RowGroups {
 public:
  CsvRows& operator[](const std::string& id) {
    const auto [entry, is_new] = index_.try_emplace(id, groups.size());
    if (is_new) groups.emplace_back(id, CsvRows());
    return groups[entry->second].second;
  }
  std::vector<std::pair<std::string, CsvRows>> groups;

 private:
  std::map<std::string, std::size_t> index_;
};

class OrderAssembler {
 public:
  explicit OrderAssembler(const Sheet& sheet) : sheet_(sheet) {}

  Order order(const std::string& id, const CsvRows& rows) const {
    const auto weight_from = [](const Json& value) { return number_from(value, 0, limits::kWeight); };
    Order order{.id = id, .product = agreed(rows, Column::kProduct, &Sheet::id).value_or("")};
    order.quantity = agreed(rows, Column::kQuantity, &Sheet::number, quantity_from).value_or(1);
    order.weight = agreed(rows, Column::kWeight, &Sheet::number, +weight_from).value_or(1);
    order.release = agreed(rows, Column::kRelease, &Sheet::time, BareDate::kStart);
    order.due = agreed(rows, Column::kDue, &Sheet::time, BareDate::kEnd);
    order.after_orders = agreed(rows, Column::kAfterOrders, &Sheet::ids).value_or(order.after_orders);
    order.rush = agreed(rows, Column::kRush, &Sheet::flag).value_or(false);
    order.routing.parallel = agreed(rows, Column::kParallel, &Sheet::flag).value_or(false);

    std::map<std::string, std::size_t> spans;
    const RowGroups operations = by_operation(rows, !order.product.empty());
    if (operations.groups.size() > limits::kOperationsPerOrder)
      throw InputError(sheet_.place(*rows[0], Column::kOrder),
                       fmt::format("it has more than the limit of {} operations", limits::kOperationsPerOrder));
    for (const auto& [operation_id, own_rows] : operations.groups) {
      order.routing.operations.push_back(operation(operation_id, own_rows, order.quantity));
      const auto label = agreed(own_rows, Column::kSpan, &Sheet::id);
      if (!label) continue;
      const auto [span, is_new] = spans.try_emplace(*label, spans.size());
      if (is_new) order.routing.any_order.emplace_back();
      order.routing.any_order[span->second].push_back(operation_id);
    }
    return order;
  }

 private:
  /// A value may stand on one of the rows or on all, but they must not differ.
  template <class Value, class... More>
  std::optional<Value> agreed(const CsvRows& rows, Column column,
                              std::optional<Value> (Sheet::*read)(const CsvRow&, Column, More...) const,
                              std::type_identity_t<More>... more) const {
    std::optional<Value> first;
    std::size_t first_line = 0;
    for (const CsvRow* row : rows) {
      std::optional<Value> value = (sheet_.*read)(*row, column, more...);
      if (value && first && value != first)
        throw InputError(sheet_.place(*row, column), fmt::format("it differs from line {}", first_line));
      if (!value || first) continue;
      first = std::move(value);
      first_line = row->line;
    }
    return first;
  }

  /// A row with a machine and no operation, as under a merged cell, is another machine for the one above.
  RowGroups by_operation(const CsvRows& rows, bool by_product) const {
    RowGroups operations;
    std::optional<std::string> id;
    for (const CsvRow* row : rows) {
      const auto own = sheet_.id(*row, Column::kOperation);
      const bool has_work = sheet_.ids(*row, Column::kMachine) || sheet_.duration(*row, Column::kDuration);
      if (!own && !has_work && by_product) continue;
      if (!own && (!id || !sheet_.ids(*row, Column::kMachine)))
        throw InputError(sheet_.place(*row, Column::kOperation), "it is missing");
      if (own) id = own;
      operations[id.value_or("")].push_back(row);
    }
    return operations;
  }

  Operation operation(const std::string& id, const CsvRows& rows, double quantity) const {
    Operation operation{.id = id, .capability = agreed(rows, Column::kCapability, &Sheet::id).value_or("")};
    operation.family = agreed(rows, Column::kFamily, &Sheet::id);
    operation.wait_after = agreed(rows, Column::kWaitAfter, &Sheet::duration).value_or(0);
    operation.no_pause = agreed(rows, Column::kNoPause, &Sheet::flag).value_or(false);
    operation.anywhere = agreed(rows, Column::kAnywhere, &Sheet::flag).value_or(false);
    operation.after = agreed(rows, Column::kAfter, &Sheet::ids);
    std::map<std::string, Time> times;
    for (const CsvRow* row : rows) {
      const auto duration = sheet_.duration(*row, Column::kDuration);
      const auto per_piece = sheet_.duration(*row, Column::kPerPiece);
      const auto machines = sheet_.ids(*row, Column::kMachine).value_or(std::vector<std::string>());
      if (machines.empty() && operation.capability.empty())
        throw InputError(sheet_.place(*row, Column::kMachine), "it is missing, and so is a capability");
      if (!duration && !per_piece) throw InputError(sheet_.place(*row, Column::kDuration), "it is missing");
      if (machines.empty()) {
        if (rows.size() > 1)
          throw InputError(sheet_.place(*row, Column::kOperation), fmt::format("the id '{}' is repeated", id));
        operation.duration = duration.value_or(0);
        operation.per_piece = per_piece.value_or(0);
      }
      const double whole =
          static_cast<double>(duration.value_or(0)) + quantity * static_cast<double>(per_piece.value_or(0));
      const Time time = at_place(sheet_.place(*row, Column::kDuration),
                                 [&] { return within_duration_limit(whole_milliseconds(whole)); });
      for (const std::string& machine : machines) {
        if (times.try_emplace(machine, time).first->second == time) continue;
        throw InputError(sheet_.place(*row, Column::kMachine),
                         fmt::format("operation '{}' is on {} twice, with different times", id, machine));
      }
    }
    for (const auto& [machine, time] : times) operation.machines.push_back({machine, time});
    return operation;
  }

  const Sheet& sheet_;
};

}  // namespace

ProblemFile read_csv_orders(std::string_view text, Reading& reading) {
  const Sheet sheet(text, reading);
  if (sheet.rows().empty()) throw InputError("", "it has no rows below its header");
  RowGroups orders;
  std::string id;
  for (const CsvRow& row : sheet.rows()) {
    id = sheet.id(row, Column::kOrder).value_or(id);
    if (id.empty()) throw InputError(sheet.place(row, Column::kOrder), "it is missing");
    orders[id].push_back(&row);
  }
  ProblemFile file{.now = reading.time.origin.value_or(kEpoch), .zone = reading.time.zone};
  for (const auto& [order, rows] : orders.groups) {
    file.orders.push_back(OrderAssembler(sheet).order(order, rows));
    file.order_places.push_back(fmt::format("line {}, order {}: ", rows[0]->line, order));
  }
  file.imply_machines();
  return file;
}

}  // namespace batsched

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
    Order order{.id = id};
    read_columns(rows, order);
    read_columns(rows, order.routing);

    std::map<std::string, std::size_t> spans;
    const RowGroups operations = by_operation(rows, !order.product.empty());
    if (operations.groups.size() > limits::kOperationsPerOrder)
      throw InputError(sheet_.place(*rows[0], column("order")),
                       fmt::format("it has more than the limit of {} operations", limits::kOperationsPerOrder));
    for (const auto& [operation_id, own_rows] : operations.groups) {
      order.routing.operations.push_back(operation(operation_id, own_rows, order.quantity));
      const auto label = agreed<Spelling::kId>(own_rows, column("span"));
      if (!label) continue;
      const auto [span, is_new] = spans.try_emplace(*label, spans.size());
      if (is_new) order.routing.any_order.emplace_back();
      order.routing.any_order[span->second].push_back(operation_id);
    }
    return order;
  }

 private:
  /// A value may stand on one of the rows or on all, but they must not differ.
  template <Spelling kSpelling>
  auto agreed(const CsvRows& rows, const Column& column) const
      -> decltype(std::declval<Sheet>().value<kSpelling>(*rows[0], column)) {
    decltype(sheet_.value<kSpelling>(*rows[0], column)) first;
    std::size_t first_line = 0;
    for (const CsvRow* row : rows) {
      auto value = sheet_.value<kSpelling>(*row, column);
      if (value && first && value != first)
        throw InputError(sheet_.place(*row, column), fmt::format("it differs from line {}", first_line));
      if (!value || first) continue;
      first = std::move(value);
      first_line = row->line;
    }
    return first;
  }

  /// All but the times of work, which belong to each row's machines.
  template <class Record>
  void read_columns(const CsvRows& rows, Record& record) const {
    static const std::vector<const Column*> columns = [] {
      std::vector<const Column*> all;
      for_each_field(fields_of(Record()), [&](const auto& field) {
        if (fits_a_cell(field.spelling)) all.push_back(&column(column_name<Record>(field.name)));
      });
      return all;
    }();
    std::size_t number = 0;
    for_each_field(fields_of(record), [&]<class Field>(const Field& field) {
      if constexpr (fits_a_cell(Field::spelling)) {
        const Column& own = *columns[number++];
        if (&own == &duration_ || &own == &per_piece_) return;
        if (auto value = agreed<Field::spelling>(rows, own)) record.*field.member = std::move(*value);
      }
    });
  }

  /// A row with a machine and no operation, as under a merged cell, is another machine for the one above.
  RowGroups by_operation(const CsvRows& rows, bool by_product) const {
    RowGroups operations;
    std::optional<std::string> id;
    for (const CsvRow* row : rows) {
      const auto own = sheet_.id(*row, operation_);
      const bool has_work = sheet_.ids(*row, machine_) || sheet_.duration(*row, duration_);
      if (!own && !has_work && by_product) continue;
      if (!own && (!id || !sheet_.ids(*row, machine_)))
        throw InputError(sheet_.place(*row, operation_), "it is missing");
      if (own) id = own;
      operations[id.value_or("")].push_back(row);
    }
    return operations;
  }

  Operation operation(const std::string& id, const CsvRows& rows, double quantity) const {
    Operation operation{.id = id};
    read_columns(rows, operation);
    std::map<std::string, MachineChoice> choices;
    for (const CsvRow* row : rows) {
      const auto duration = sheet_.duration(*row, duration_);
      const auto per_piece = sheet_.duration(*row, per_piece_);
      const auto machines = sheet_.ids(*row, machine_).value_or(std::vector<std::string>());
      if (machines.empty() && operation.capability.empty())
        throw InputError(sheet_.place(*row, machine_), "it is missing, and so is a capability");
      if (!duration && !per_piece) throw InputError(sheet_.place(*row, duration_), "it is missing");
      const auto resource = sheet_.id(*row, resource_);
      if (resource && machines.empty())
        throw InputError(sheet_.place(*row, machine_), "it is missing, and a time by resource needs it");
      if (machines.empty()) {
        if (rows.size() > 1)
          throw InputError(sheet_.place(*row, operation_), fmt::format("the id '{}' is repeated", id));
        operation.duration = duration.value_or(0);
        operation.per_piece = per_piece.value_or(0);
      }
      const double whole =
          static_cast<double>(duration.value_or(0)) + quantity * static_cast<double>(per_piece.value_or(0));
      const Time time =
          at_place(sheet_.place(*row, duration_), [&] { return within_duration_limit(whole_milliseconds(whole)); });
      for (const std::string& machine : machines) {
        const auto [entry, is_new] = choices.try_emplace(machine, MachineChoice{machine, time});
        MachineChoice& choice = entry->second;
        const bool same_kind = is_new || choice.time_by.empty() == !resource;
        if (same_kind && (resource ? choice.add_time(*resource, time) : choice.time == time)) continue;
        throw InputError(sheet_.place(*row, machine_),
                         fmt::format("operation '{}' is on {} twice, with different times", id, machine));
      }
    }
    for (auto& [machine, choice] : choices) operation.machines.push_back(std::move(choice));
    return operation;
  }

  const Sheet& sheet_;
  const Column& operation_ = column("operation");
  const Column& machine_ = column("machine");
  const Column& resource_ = column("resource");
  const Column& duration_ = column("duration");
  const Column& per_piece_ = column("per_piece");
};

}  // namespace

ProblemFile read_csv_orders(std::string_view text, Reading& reading) {
  const Sheet sheet(text, reading);
  if (sheet.rows().empty()) throw InputError("", "it has no rows below its header");
  RowGroups orders;
  std::string id;
  for (const CsvRow& row : sheet.rows()) {
    id = sheet.id(row, column("order")).value_or(id);
    if (id.empty()) throw InputError(sheet.place(row, column("order")), "it is missing");
    orders[id].push_back(&row);
  }
  ProblemFile file{.now = reading.time.origin.value_or(kEpoch), .zone = reading.time.zone};
  for (const auto& [order, rows] : orders.groups) {
    file.orders.push_back(OrderAssembler(sheet).order(order, rows));
    file.order_places.push_back(fmt::format("line {}, order {}: ", rows[0]->line, order));
  }
  file.imply_machines();
  file.imply_resources(reading.warnings);
  return file;
}

}  // namespace batsched

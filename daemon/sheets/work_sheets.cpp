#include <fmt/format.h>

#include "daemon/sheets/agreement.h"
#include "daemon/sheets/progress_columns.h"
#include "daemon/sheets/sheet_readers.h"
#include "scheduler/model/ids.h"
#include "scheduler/model/limits.h"

namespace batsched {
namespace {

/// The rows of one order or product.
struct Group {
  std::string id;
  std::vector<TableRow> rows;
};

/// In the sequence in which their ids first appear.
class Groups {
 public:
  /// False if no id has two of the table's rows.
  bool add(const Table& table, std::string_view field) {
    const Heading* heading = table.layout.find(field);
    std::optional<std::size_t> above;
    bool repeats = false;
    for (const TableRow& row : table.rows) {
      if (is_remark(row)) continue;
      if (!row.cell(heading).empty()) {
        const auto id = row.id(heading);
        above = group_of(id.value_or(std::string(row.cell(heading).text)), row);
      } else if (!above || stands_alone(row)) {
        row.fault(field, "it is missing");
        continue;
      }
      std::vector<TableRow>& rows = all[*above].rows;
      repeats |= !rows.empty() && &rows.back().table() == &table;
      rows.push_back(row);
    }
    return repeats;
  }

  std::deque<Group> all;

 private:
  /// One sheet may have 0010 where another has 10.
  std::size_t group_of(const std::string& id, const TableRow& row) {
    if (const auto found = index_.find(id); found != index_.end()) return found->second;
    const std::vector<std::string> namesakes = namesakes_in(index_, id);
    if (namesakes.size() == 1 && &all[index_[namesakes[0]]].rows[0].table() != &row.table())
      return index_[namesakes[0]];
    if (const auto [twin, is_new] = by_small_letters_.try_emplace(lower(id), all.size()); !is_new)
      row.warn("", fmt::format("'{}' and '{}' differ only in case, and count as two", all[twin->second].id, id),
               "case");
    all.push_back({id});
    return index_[id] = all.size() - 1;
  }

  /// A footer or a page's number.
  static bool is_remark(const TableRow& row) {
    const auto cells = row.table().grid.cells(row.index());
    const Heading& first = row.table().layout.headings[0];
    if (cells.size() > 1 || cells.front().column > first.column || split(cells.front().cell().text, " ").size() < 3)
      return false;
    const bool leads_a_block =
        row.index() + 1 < row.table().grid.rows() && TableRow(row.table(), row.index() + 1).cell(&first).empty();
    if (leads_a_block) return false;
    row.warn("", fmt::format("'{}' stands alone, and is passed over", excerpt(cells.front().cell().text)), "remark");
    return true;
  }

  /// Whether a row without an id is more likely one that has lost it than a part of the one above.
  static bool stands_alone(const TableRow& row) {
    if (!has_step(row)) return row.has("product") || row.has("quantity");
    return row.heading("machine_time") != nullptr && row.heading("operation") == nullptr &&
           row.heading("sequence") == nullptr;
  }

  std::map<std::string, std::size_t> index_;
  std::unordered_map<std::string, std::size_t> by_small_letters_;
};

void add_data(const TableRow& row, const Heading& heading, UserData& data) {
  const Cell cell = row.cell(&heading);
  if (cell.empty() || cell.kind == CellKind::kNoValue) return;
  if (heading.means("data") && cell.text.starts_with('{')) {
    return data.merge(
        row.read(&heading, [](std::string_view text) { return data_from(parse_json(text)); }).value_or(UserData()));
  }
  const auto& headings = row.table().layout.headings;
  const bool has_twin = std::ranges::find(headings, heading.text, &Heading::text)->column != heading.column;
  data.try_emplace(
      json_string(has_twin ? fmt::format("{} ({})", heading.text, column_letters(heading.column)) : heading.text),
      json_string(cell.text));
}

bool holds_data(const Heading& heading) {
  return heading.means("data") || heading.also_data || (heading.meaning == nullptr && !heading.ignored);
}

/// Whether the column says the same on all of the rows, or speaks only on the first.
bool is_of_the_order(std::span<const TableRow> rows, const Heading& heading) {
  const auto has_text = [&](std::string_view text) {
    return std::ranges::all_of(rows.subspan(1), [&](const TableRow& row) { return row.cell(&heading).text == text; });
  };
  return has_text(rows[0].cell(&heading).text) || has_text("");
}

void check_size(const UserData& data, const TableRow& row) {
  std::size_t bytes = 0;
  for (const auto& [key, value] : data) bytes += key.size() + value.size();
  if (bytes > limits::kDataBytes)
    row.table().remarks.fault(
        row.place(),
        fmt::format("its other columns hold more than the limit of {} bytes; --column ignore=HEADING leaves one out",
                    limits::kDataBytes));
}

bool is_of_progress_only(const TableRow& row) { return row.table().layout.is_progress_only; }

class WorkReader {
 public:
  WorkReader(const FileOptions& options, SheetsRead& read)
      : may_know_(options.for_daemon), read_(read), progress_(options.sheets.statuses) {}

  void run(const Tables& tables) {
    for (const Table* table : tables) {
      const Layout& layout = table->layout;
      const bool repeats = layout.has("order") ? orders_.add(*table, "order") : products_.add(*table, "product");
      if (!repeats && layout.has("machine_time") && !layout.has("operation") && !layout.has("sequence"))
        across_.insert(table);
      read_.file.lists_orders |= may_know_ ? layout.defines_orders() : layout.has("order");
      has_order_list_ |= layout.has("order") && !layout.is_progress_only && !layout.has("machine") &&
                         !layout.has("capability") && !layout.has("machine_time");
    }
    for (const Group& group : products_.all) add_product(group);
    read_.file.orders.reserve(orders_.all.size());
    for (; !orders_.all.empty(); orders_.all.pop_front()) {
      const Group& group = orders_.all.front();
      const bool is_defined = read_.file.lists_orders && !std::ranges::all_of(group.rows, is_of_progress_only);
      is_defined ? add_order(group) : add_change(group);
    }
  }

 private:
  /// The data that is not an operation's goes to `shared`, if there is one.
  Routing routing_from(const Group& group, std::optional<double> quantity, UserData* shared,
                       std::vector<StepRows>& steps) {
    std::vector<TableRow> step_rows;
    for (const TableRow& row : group.rows) {
      if (!has_step(row)) continue;
      if (step_rows.empty() || &row.table() == &step_rows[0].table()) {
        step_rows.push_back(row);
      } else {
        row.table().remarks.fault(
            row.place(), fmt::format("'{}' has operations on {} too; --sheet picks the sheets to read", group.id,
                                     step_rows[0].table().grid.place()));
      }
    }
    Routing routing;
    if (step_rows.empty()) return routing;
    const Table& table = step_rows[0].table();
    std::vector<const Heading*> own_data;
    for (const Heading& heading : table.layout.headings) {
      if (!holds_data(heading)) continue;
      shared != nullptr&& is_of_the_order(step_rows, heading) ? add_data(step_rows[0], heading, *shared)
                                                              : own_data.push_back(&heading);
    }
    read_agreed(group.rows, routing);
    steps = steps_in(step_rows, across_.contains(&table));
    if (steps.size() > limits::kOperationsPerOrder)
      table.remarks.fault(step_rows[0].place(), fmt::format("'{}' has more than the limit of {} operations", group.id,
                                                            limits::kOperationsPerOrder));
    check_rows_of_steps(group.id, steps);
    routing.operations.reserve(steps.size());
    std::map<std::string, std::size_t> spans;
    for (const StepRows& step : steps) {
      Operation& operation =
          routing.operations.emplace_back(operation_from(step, quantity, read_.machines, read_.resources));
      for (const TableRow& row : step.rows) {
        for (const Heading* heading : own_data) add_data(row, *heading, operation.data);
      }
      check_size(operation.data, step.rows[0]);
      const auto label = agreed<Spelling::kId>(step.rows, "span");
      if (!label) continue;
      const auto [span, is_new] = spans.try_emplace(*label, spans.size());
      if (is_new) routing.any_order.emplace_back();
      routing.any_order[span->second].push_back(step.id);
    }
    try {
      if (steps.size() <= limits::kOperationsPerOrder) precedence_of(routing);
    } catch (const InputError& error) {
      table.remarks.fault(step_rows[0].place(), fmt::format("'{}': {}", group.id, error.what()));
    }
    return routing;
  }

  void add_product(const Group& group) {
    std::vector<StepRows> steps;
    Product product{group.id, routing_from(group, std::nullopt, nullptr, steps)};
    if (std::ranges::none_of(group.rows, has_step)) group.rows[0].fault("operation", "it is missing");
    product_index_[group.id] = read_.file.products.size();
    read_.file.products.push_back(std::move(product));
    read_.file.product_places.push_back(fmt::format("{}, product {}: ", group.rows[0].place(), group.id));
  }

  void add_order(const Group& group) {
    Order order{.id = group.id};
    read_agreed(group.rows, order);
    const TableRow* listed = nullptr;
    const auto step_row = std::ranges::find_if(group.rows, has_step);
    for (const TableRow& row : group.rows) {
      if (has_step(row) || is_of_progress_only(row)) continue;
      if (listed != nullptr && &listed->table() == &row.table() && row.has("order") &&
          (row.has("product") || row.has("quantity")))
        row.warn("order", fmt::format("'{}' stands on {} too, and counts once", group.id, listed->place_beside(row)),
                 "order twice");
      listed = &row;
      for (const Heading& heading : row.table().layout.headings) {
        if (holds_data(heading)) add_data(row, heading, order.data);
      }
    }
    const bool is_listed_apart =
        listed != nullptr && step_row != group.rows.end() && &listed->table() != &step_row->table();
    std::vector<StepRows> steps;
    order.routing = routing_from(group, order.quantity, is_listed_apart ? nullptr : &order.data, steps);
    const bool has_quantity =
        std::ranges::any_of(group.rows, [](const TableRow& row) { return row.has_value("quantity"); });
    Bookings bookings = progress_.read(group.rows, steps, has_quantity);
    // An export may have no steps for an order that is closed.
    if (steps.empty() && (order.product.empty() || !may_know_) && booking_in(bookings, "").is_closed()) {
      if (may_know_) add_update({.spec = {.id = group.id}, .progress = std::move(bookings)}, group);
      return;
    }
    if (!bookings.empty()) read_.file.bookings[group.id] = std::move(bookings);
    check_size(order.data, group.rows[0]);
    if (order.after_orders.size() > limits::kAfterOrders)
      group.rows[0].fault("after_orders", fmt::format("there are more than the limit of {}", limits::kAfterOrders));
    if (step_row == group.rows.end()) check_product(order, group.rows[0]);
    if (listed == nullptr && has_order_list_)
      group.rows[0].warn("order",
                         fmt::format("'{}' is not on the sheet of orders, and is planned all the same", group.id),
                         "unlisted");
    if (!has_quantity) warn_of_no_quantity(order, group);
    read_.file.orders.push_back(std::move(order));
    read_.file.order_places.push_back(fmt::format("{}, order {}: ", group.rows[0].place(), group.id));
  }

  /// An empty cell leaves its field as it is, and a dash clears it.
  void add_change(const Group& group) {
    if (!may_know_) return group.rows[0].warn("order", "no sheet has its steps, so it is passed over", "no steps");
    event::UpdateOrder update{
        .spec = {.id = group.id}, .merge = true, .progress = progress_.read(group.rows, {}, true)};
    for_each_field(fields_of(update.spec), [&]<class Field>(const Field& field) {
      if constexpr (fits_a_cell(Field::spelling)) {
        const auto is_cleared = [&](const TableRow& row) { return row.cell(row.heading(field.name)).text == "-"; };
        auto value = agreed<Field::spelling>(group.rows, field.name);
        if (value || std::ranges::any_of(group.rows, is_cleared)) update.fields.given.emplace(field.name);
        if (value) update.spec.*field.member = std::move(*value);
      }
    });
    for (const TableRow& row : group.rows) {
      for (const Heading& heading : row.table().layout.headings) {
        if (holds_data(heading) && !heading.also_data && !is_of_progress_only(row))
          add_data(row, heading, update.spec.data);
      }
    }
    if (!update.spec.data.empty()) update.fields.given.emplace("data");
    add_update(std::move(update), group);
  }

  void add_update(event::UpdateOrder update, const Group& group) {
    read_.file.order_changes.emplace_back(Event{std::move(update)},
                                          fmt::format("{}, order {}: ", group.rows[0].place(), group.id));
  }

  static void warn_of_no_quantity(const Order& order, const Group& group) {
    const auto asked =
        std::ranges::find_if(group.rows, [](const TableRow& row) { return row.heading("quantity") != nullptr; });
    const auto& operations = order.routing.operations;
    if (asked != group.rows.end() && (operations.empty() || std::ranges::any_of(operations, depends_on_pieces)))
      asked->warn("quantity", "it is empty, and counts as one piece", "no quantity");
  }

  void check_product(const Order& order, const TableRow& row) const {
    if (order.product.empty()) {
      if (!row.has("product"))
        row.fault(row.heading("product") != nullptr || row.heading("operation") == nullptr ? "product" : "operation",
                  "it is missing");
      return;
    }
    if (may_know_ || product_index_.contains(order.product) || !namesakes_in(product_index_, order.product).empty())
      return;
    constexpr std::size_t kMostCompared = 1000;
    std::vector<std::string_view> known;
    for (auto at = product_index_.begin(); at != product_index_.end() && known.size() < kMostCompared; ++at)
      known.push_back(at->first);
    row.fault("product", fmt::format("product '{}' is not known; {}", order.product,
                                     known.empty() || row.table().remarks.is_full()
                                         ? "give its routing on a sheet"
                                         : fmt::format("the nearest is '{}'", nearest(order.product, known))));
  }

  bool may_know_;
  bool has_order_list_ = false;  ///< A sheet has orders without their operations.
  SheetsRead& read_;
  ProgressColumns progress_;
  Groups orders_;
  Groups products_;
  std::set<const Table*> across_;
  std::map<std::string, std::size_t> product_index_;
};

}  // namespace

void read_work(const Tables& tables, const FileOptions& options, SheetsRead& read) {
  WorkReader(options, read).run(tables);
}

}  // namespace batsched

#include "daemon/sheets/progress_columns.h"

#include <fmt/format.h>

#include "scheduler/text/names.h"

namespace batsched {
namespace {

/// A step that has made too much has less than nothing left.
double pieces_left_from(const Json& value) { return pieces_from(std::max(0.0, value.get<double>())); }

std::optional<double> count_in(const TableRow& row, const Heading& heading, bool has_quantity) {
  const auto count = row.number(&heading, heading.means("remaining") ? pieces_left_from : pieces_from);
  if (has_quantity || !count) return count;
  if (*count > 0 || heading.means("remaining")) {
    row.table().remarks.warn(
        row.place(&heading),
        fmt::format("it is passed over, as the order has no quantity; if this is the quantity, say "
                    "so with --column 'quantity={}'",
                    excerpt(heading.text)),
        "count with no quantity");
  }
  return std::nullopt;
}

/// "x" or "yes" under "Done".
std::optional<bool> tick_in(std::string_view text) {
  if (text.find_first_of("0123456789") != std::string_view::npos) return std::nullopt;
  return lower(text) == "x" || is_listed(plain_word(text), "yes") ? true : try_boolean(text);
}

/// An export may repeat the order's scrap on each of its rows. Booked on each step, it would count many times.
void count_repeated_scrap_once(const std::vector<StepRows>& steps, Bookings& bookings) {
  const auto scrap_of = [&](const StepRows& step) { return bookings[step.id].scrap.value_or(0); };
  const double scrap = steps.size() > 1 ? scrap_of(steps[0]) : 0;
  if (scrap == 0 || !std::ranges::all_of(steps, [&](const StepRows& step) { return scrap_of(step) == scrap; })) return;
  steps[0].rows[0].warn("scrap", "all steps of the order have the same, so it is read as the order's and counts once",
                        "repeated scrap");
  for (const StepRows& step : steps) bookings[step.id].scrap.reset();
  bookings[""].scrap = scrap;
}

/// A bare "Status" often is the order's, and is repeated on each row.
void take_status_from_steps(const std::vector<StepRows>& steps, Bookings& bookings) {
  using enum OrderStatus;
  const auto status_of = [&](const StepRows& step) -> auto& { return bookings[step.id].status; };
  std::optional<OrderStatus>& of_order = bookings[""].status;
  if (steps.empty() || of_order.value_or(kOpen) != kOpen) return;
  const auto next = std::ranges::find_if(steps, [&](const StepRows& step) { return !bookings[step.id].is_closed(); });
  if (std::ranges::all_of(steps, [&](const StepRows& step) { return status_of(step) == kCancelled; })) {
    of_order = kCancelled;
    for (const StepRows& step : steps) status_of(step).reset();
  } else if (next != steps.end() && status_of(*next) == kHeld) {
    of_order = kHeld;
  }
}

}  // namespace

/// What is met in the rows of one order.
struct ProgressColumns::Reading {
  bool has_quantity = true;
  bool has_status = false;  ///< A column of it stands beside the order's definition, so an empty cell means open.
  bool is_in_doubt = false;
  const TableRow* held_step = nullptr;
};

ProgressColumns::ProgressColumns(const std::map<std::string, std::string>& statuses) {
  for (const OrderStatus status : kOrderStatuses) {
    for (const auto& [word, name] : statuses) {
      if (name == name_of(status)) own_words_[lower(word)] = status;
    }
  }
}

bool ProgressColumns::is_of_the_order(const Table& table, const Heading& heading) {
  const auto [entry, is_new] = of_the_order_.try_emplace(&heading, heading.means("order_status"));
  const Layout& layout = table.layout;
  if (!is_new || entry->second || heading.means("operation_status")) return entry->second;
  if (heading.means("status") && (layout.has("operation_status") || layout.has("order_status")))
    return entry->second = layout.has("operation_status");
  const auto stands_by_the_id = [&](const TableRow& row) { return row.has("order") != row.cell(&heading).empty(); };
  if (std::ranges::all_of(table.rows, [](const TableRow& row) { return row.has("order"); }) ||
      !std::ranges::all_of(table.rows, stands_by_the_id))
    return false;
  table.remarks.warn(table.grid.place(layout.header_row, heading.column, heading.text),
                     "it is filled only on the first row of each order, so it is read as the order's and not as that "
                     "step's");
  return entry->second = true;
}

std::optional<OrderStatus> ProgressColumns::status_in(const TableRow& row, const Heading& heading,
                                                      Reading& reading) const {
  const std::string_view text = without_zero_decimals(row.cell(&heading).text);
  if (const auto own = own_words_.find(lower(text)); own != own_words_.end()) return own->second;
  const std::optional<OrderStatus> status = status_called(text);
  if (status || marks_no_value(text)) return status;
  reading.is_in_doubt = true;
  row.table().remarks.warn(
      row.place(&heading),
      fmt::format(
          "the status '{}' is not understood, and closes nothing; the setting sheets.statuses gives it a meaning",
          excerpt(text)),
      "status " + excerpt(text));
  return std::nullopt;
}

/// Where the rows of a step differ, the furthest counts.
void ProgressColumns::add_row(const TableRow& row, bool of_the_order, Booking& booking, Reading& reading) {
  const Layout& layout = row.table().layout;
  const bool has_steps = layout.is_progress_only || has_step(row);
  for (const Heading& heading : layout.headings) {
    if (heading.meaning == nullptr || !heading.meaning->tells_progress) continue;
    if ((!has_steps || is_of_the_order(row.table(), heading)) != of_the_order) continue;
    const std::string_view text = row.cell(&heading).text;
    if (!heading.meaning->holds_amount()) {
      reading.has_status |= layout.defines_orders();
      const std::optional<OrderStatus> status = status_in(row, heading, reading);
      if (status == OrderStatus::kHeld && !of_the_order) reading.held_step = &row;
      if (of_the_order && status && booking.status && status != booking.status) {
        row.table().remarks.warn(row.place(&heading), "the order's rows differ in it, so it stays as it is",
                                 "statuses");
        reading.is_in_doubt = true;
        booking.status.reset();
      } else if (!(of_the_order && reading.is_in_doubt)) {
        booking.status = std::max(booking.status, status);
      }
    } else if (const auto tick = heading.means("done") ? tick_in(text) : std::nullopt) {
      if (*tick) booking.status = OrderStatus::kFinished;
    } else if (const auto count = count_in(row, heading, reading.has_quantity); heading.means("remaining")) {
      if (count) booking.remaining = std::min(*count, booking.remaining.value_or(*count));
    } else if (count > 0) {
      std::optional<double>& own = heading.means("done") ? booking.done : booking.scrap;
      own = std::max(own, count);
    }
  }
}

Bookings ProgressColumns::read(std::span<const TableRow> rows, const std::vector<StepRows>& steps, bool has_quantity) {
  if (std::ranges::none_of(rows, [](const TableRow& row) { return row.table().layout.tells_progress(); })) return {};
  Reading reading{has_quantity};
  Bookings bookings;
  for (const TableRow& row : rows) add_row(row, true, bookings[""], reading);
  for (const StepRows& step : steps) {
    for (const TableRow& row : step.rows) add_row(row, false, bookings[step.id], reading);
  }
  count_repeated_scrap_once(steps, bookings);
  for (const TableRow& row : rows) {
    if (!row.table().layout.is_progress_only) continue;
    const char* field = row.heading("operation") != nullptr ? "operation" : "sequence";
    if (!row.has(field)) row.fault(field, "it is missing");
    if (const auto id = row.id(row.heading(field))) add_row(row, false, bookings[*id], reading);
  }
  take_status_from_steps(steps, bookings);
  std::optional<OrderStatus>& status = bookings[""].status;
  if (reading.held_step != nullptr && status.value_or(OrderStatus::kOpen) == OrderStatus::kOpen)
    reading.held_step->warn("", "a step cannot be held alone, so it is planned; order.hold holds its order",
                            "held step");
  if (!status && reading.has_status && !reading.is_in_doubt) status = OrderStatus::kOpen;
  std::erase_if(bookings, [](const auto& entry) { return entry.second == Booking(); });
  return bookings;
}

}  // namespace batsched

#include "daemon/sheets/table.h"

#include <fmt/format.h>

#include <cmath>

namespace batsched {
namespace {

std::optional<double> plain_number(std::string_view text, DecimalMark mark) {
  try {
    return try_number(text, mark);
  } catch (const BadValue&) {
    return 0;  // An ambiguous one is a number still, and is named when it is read.
  }
}

bool is_a_dash(const Grid::Placed& cell) { return cell.cell().text.find_first_not_of("-=_") == std::string_view::npos; }

}  // namespace

Table::Table(const Grid& own_grid, Layout own_layout, TimeContext& time, FormerSpellings& spellings,
             Remarks& all_remarks)
    : grid(own_grid),
      layout(std::move(own_layout)),
      remarks(all_remarks),
      time_(time),
      spellings_(spellings),
      date_order_(time.order) {
  const std::size_t width = layout.headings.back().column + 1;
  for (std::size_t row = layout.first_row; row < grid.rows(); ++row) {
    if (repeats_the_head(row) || std::ranges::all_of(grid.cells(row), is_a_dash)) continue;
    if (is_total(row)) {
      totals.push_back(std::to_string(grid.line(row)));
    } else if (grid.is_csv() &&
               grid.cells(row).back().column >= std::max(width, grid.written_width(layout.header_row))) {
      remarks.fault(grid.place(row),
                    fmt::format("it has more cells than the header's {}; a value with a '{}' in it needs quotes", width,
                                grid.delimiter));
    } else {
      rows.emplace_back(*this, row);
    }
  }
  if (grid.hidden_rows > 0)
    remarks.warn(grid.place(), fmt::format("its hidden rows, {} of them, are read like the others", grid.hidden_rows));
  warn_of_what_is_unread();
  warn_of_rows_above_the_header();
  warn_of_unused_columns(layout, grid, remarks);
  learn_habits();
}

void Table::warn_of_what_is_unread() const {
  std::vector<bool> headed(kMostColumns);
  for (const Heading& heading : layout.headings) headed[heading.column] = true;
  for (const TableRow& row : rows) {
    for (const Grid::Placed& cell : grid.cells(row.index())) {
      if (headed[cell.column]) continue;
      headed[cell.column] = true;
      remarks.warn(row.place(),
                   fmt::format("column {} has no heading, and is passed over", column_letters(cell.column)),
                   "no heading");
    }
  }
  for (const Heading& heading : layout.headings) {
    if (heading.meaning != nullptr || heading.told || layout.kind != SheetKind::kWork) continue;
    const auto test = test_for_progress(heading.word);
    const auto row =
        test != nullptr ? std::ranges::find_if(rows, [&](const TableRow& one) { return test(one.cell(&heading).text); })
                        : rows.end();
    if (row == rows.end()) continue;
    remarks.warn(
        row->place(&heading),
        fmt::format("'{0}' is only kept as data, and the work is planned in full; a flag like --column 'status={1}' or "
                    "--column 'done={1}' books it, and --column 'data={1}' confirms that it is data",
                    excerpt(row->cell(&heading).text), excerpt(heading.text)));
  }
}

/// A title has few cells, and hardly a bare number.
void Table::warn_of_rows_above_the_header() const {
  const auto is_number = [](const Grid::Placed& cell) {
    return plain_number(cell.cell().text, DecimalMark::kPoint).has_value();
  };
  for (std::size_t row = 0; row < layout.header_row; ++row) {
    const Grid::Cells cells = grid.cells(row);
    if (cells.size() >= 3 && 3 * cells.size() >= 2 * layout.headings.size() && std::ranges::any_of(cells, is_number))
      remarks.warn(grid.place(row), "it stands above the header, and is passed over");
  }
}

/// A printed list has its title and header on each page.
bool Table::repeats_the_head(std::size_t row) const {
  const auto same = [](const Grid::Placed& a, const Grid::Placed& b) {
    return a.column == b.column && a.cell().text == b.cell().text;
  };
  const Grid::Placed& first = grid.cells(row).front();
  for (std::size_t above = 0; above < layout.first_row; ++above) {
    if (same(first, grid.cells(above).front()) && std::ranges::equal(grid.cells(row), grid.cells(above), same))
      return true;
  }
  return false;
}

/// A row that names a machine or a product is work, even for an order that is called "Total".
bool Table::is_total(std::size_t row) const {
  const bool is_last = row + 1 == grid.rows();
  if (layout.kind != SheetKind::kWork && !(is_last && layout.kind == SheetKind::kMachines)) return false;
  const TableRow own(*this, row);
  const TableRow above(*this, row - 1);
  bool labelled = false;
  for (const Heading& heading : layout.headings) {
    const Spelling spelling = heading.meaning != nullptr ? heading.meaning->spelling : Spelling::kData;
    const std::string_view text = own.cell(&heading).text;
    if (text.empty() || (spelling != Spelling::kId && spelling != Spelling::kIds && spelling != Spelling::kData))
      continue;
    const bool ends_its_order = heading.means("order") && layout.has("machine") && text == above.cell(&heading).text;
    const bool is_summed_blindly = labelled && is_last && (heading.means("operation") || heading.means("sequence"));
    if (!labelled && labels_a_total(text) && !is_json_list(text)) {
      labelled = true;
    } else if (spelling != Spelling::kData && !ends_its_order && !is_summed_blindly) {
      return false;
    }
  }
  const auto sums = [&] {
    return is_last &&
           std::ranges::any_of(layout.headings, [&](const Heading& heading) { return sums_up(row, heading); });
  };
  if (!labelled) return !own.has("order") && layout.kind == SheetKind::kWork && sums();
  // Where orders have their work on another sheet, any row looks like a total.
  return layout.has("machine") || layout.has("capability") || layout.has("machine_time") || above.has("product") ||
         sums();
}

bool Table::sums_up(std::size_t row, const Heading& heading) const {
  const auto number_at = [&](std::size_t at) {
    return plain_number(grid.cell(at, heading.column).text, DecimalMark::kPoint).value_or(0);
  };
  double sum = 0;
  for (const TableRow& above : rows) sum += number_at(above.index());
  return rows.size() > 1 && sum > 0 && std::abs(number_at(row) - sum) <= 1e-3 * sum;
}

void Table::learn_habits() {
  const bool any_has_unit = std::ranges::any_of(layout.headings, [](const Heading& heading) {
    return heading.meaning != nullptr && (heading.unit.tells_time() || heading.unit_column);
  });
  std::set<DecimalMark> marks;
  std::set<DateOrder> orders;
  for (const Heading& heading : layout.headings) {
    const Meaning* meaning = heading.meaning;
    if (meaning == nullptr || !(meaning->holds_moment() || meaning->holds_duration() || meaning->holds_amount()))
      continue;
    orders.insert(heading.unit.date_order);
    for (const TableRow& row : rows) {
      const Cell cell = row.cell(&heading);
      if (cell.empty() || cell.kind != CellKind::kText) continue;
      if (meaning->holds_moment()) {
        orders.insert(date_order_of(cell.text));
      } else if (const auto mark = decimal_mark_of(cell.text)) {
        marks.insert(*mark);
      }
    }
    if (!meaning->holds_amount()) learn_of_times(heading, any_has_unit);
  }
  const bool may_be_german = grid.delimiter == ';' || !grid.is_csv();
  mark_ = marks.size() == 1                   ? *marks.begin()
          : may_be_german || marks.size() > 1 ? DecimalMark::kUnknown
                                              : DecimalMark::kUsual;
  orders.erase(DateOrder::kUnknown);
  if (orders.size() > 1)
    remarks.fault(grid.place(), "its dates are ambiguous: some have the day first and some the month");
  if (!orders.empty()) date_order_ = *orders.begin();
}

void Table::learn_of_times(const Heading& heading, bool others_have_units) {
  constexpr double kLeastDate = 2e7;
  const bool is_moment = heading.meaning->holds_moment();
  const TableRow* bare = nullptr;
  bool any_has_unit = others_have_units;
  std::size_t midnights = 0;
  std::size_t moments = 0;
  for (const TableRow& row : rows) {
    const Cell cell = row.cell(&heading);
    if (marks_no_value(cell.text)) continue;
    if (cell.kind == CellKind::kDate && cell.text.find(':') != std::string_view::npos)
      ++(cell.text.ends_with(" 00:00:00") ? midnights : moments);
    if (heading.unit.time || cell.kind == CellKind::kDate ||
        (heading.unit_column && !grid.cell(row.index(), *heading.unit_column).empty()))
      continue;
    const auto number = plain_number(cell.text, DecimalMark::kPoint);
    if (!number) any_has_unit = true;
    if (bare == nullptr && number > 0 && (!is_moment || number < kLeastDate)) bare = &row;
  }
  if (heading.meaning->spelling == Spelling::kDeadline && midnights > 0 && moments == 0) {
    whole_days_.insert(&heading);
    remarks.warn(grid.place(layout.header_row, heading.column, heading.text),
                 "all its times are 00:00, so they are read as days, which last to their end");
  }
  if (bare == nullptr || (heading.rank == 0 && heading.machine.empty() && !any_has_unit)) return;
  if (heading.means("time_to"))
    return remarks.warn(
        grid.place(layout.header_row),
        "its times have no unit, so they count as seconds; write one in the corner, as in 'From/To (min)'");
  remarks.warn(bare->place(&heading),
               fmt::format("'{}' has no unit, so it counts as seconds{}; put the unit in the heading, or pass one like "
                           "--column '{}={} (min)'",
                           excerpt(bare->cell(&heading).text), is_moment ? " from now" : "", heading.meaning->field,
                           excerpt(heading.text)),
               heading.means("machine_time") ? "bare times by machine" : "");
}

}  // namespace batsched

#include "daemon/formats/csv_sheet.h"

#include <fmt/format.h>

#include <set>

#include "daemon/formats/resource_json.h"
#include "scheduler/text/duration.h"

namespace batsched {
namespace {

constexpr std::size_t kRowsAboveHeader = 50;

bool is_header(const CsvRow& row) {
  std::set<const Column*> columns;
  for (const std::string& cell : row.cells) columns.insert(column_headed(cell));
  columns.erase(nullptr);
  return columns.contains(&column("order")) && columns.size() > 1;
}

std::pair<char, std::size_t> find_header(std::string_view text) {
  for (const char delimiter : {',', ';', '\t', '|'}) {
    std::vector<CsvRow> rows;
    for (std::size_t count = 1; rows.size() + 1 == count && count <= kRowsAboveHeader; ++count) {
      try {
        rows = parse_csv(text, delimiter, count);
      } catch (const InputError&) {
        break;  // The wrong delimiter can make a stray quote look like an opening one.
      }
      if (!rows.empty() && is_header(rows.back())) return {delimiter, rows.size() - 1};
    }
  }
  throw InputError("",
                   "it is not JSON or a known text format, and as CSV it has no header row with the columns order, "
                   "operation, machine and duration");
}

}  // namespace

Sheet::Sheet(std::string_view text, Reading& reading) : reading_(reading), headings_(all_columns().size()) {
  const auto [delimiter, above] = find_header(text);
  rows_ = parse_csv(text, delimiter);
  const CsvRow header = rows_[above];
  rows_.erase(rows_.begin(), rows_.begin() + static_cast<std::ptrdiff_t>(above));
  std::erase_if(rows_, [&](const CsvRow& row) { return row.cells == header.cells; });
  read_header(header);
  for (const CsvRow& row : rows_) {
    for (std::size_t index = header.cells.size(); index < row.cells.size(); ++index) {
      if (row.cells[index].empty()) continue;
      throw InputError(fmt::format("line {}", row.line),
                       fmt::format("it has more cells than the header's {}; a value with a '{}' in it needs quotes",
                                   header.cells.size(), delimiter));
    }
  }
  learn_habits(delimiter);
}

void Sheet::read_header(const CsvRow& header) {
  std::vector<std::string_view> own_names;
  own_names.reserve(all_columns().size());
  for (const Column& column : all_columns()) own_names.push_back(column.name);
  for (std::size_t index = 0; index < header.cells.size(); ++index) {
    const std::string& text = header.cells[index];
    const std::string place = fmt::format("line {}, column '{}'", header.line, excerpt(text));
    const Column* column = column_headed(text);
    if (column == nullptr) {
      if (!text.empty())
        reading_.warn(
            fmt::format("{}: unknown, ignored; the nearest known one is '{}'", place, nearest(text, own_names)));
      continue;
    }
    auto& heading = headings_[column->number];
    if (heading) throw InputError(place, fmt::format("it means the same as the column '{}'", heading->text));
    const std::string unit = name_and_unit(text).second;
    heading = {index, text, time_unit(unit)};
    const bool describes_format = column->holds_moment() || unit.find(':') != std::string::npos;
    if (column->holds_time() && !unit.empty() && !heading->unit && !describes_format) {
      throw InputError(place, fmt::format("'{}' is not a unit of time; write s, min, h or d", excerpt(unit)));
    }
  }
}

void Sheet::learn_habits(char delimiter) {
  std::set<DecimalMark> marks;
  std::set<DateOrder> orders;
  for (const CsvRow& row : rows_) {
    for (const Column& column : all_columns()) {
      if (column.holds_moment()) orders.insert(date_order_of(cell(row, column)));
      if (!column.holds_number()) continue;
      if (const auto mark = decimal_mark_of(cell(row, column))) marks.insert(*mark);
    }
  }
  mark_ = marks.size() == 1                      ? *marks.begin()
          : delimiter == ';' || marks.size() > 1 ? DecimalMark::kUnknown
                                                 : DecimalMark::kUsual;
  orders.erase(DateOrder::kUnknown);
  if (orders.size() > 1) throw InputError("", "its dates are ambiguous: some have the day first and some the month");
  if (!orders.empty()) reading_.time.order = *orders.begin();
}

std::string_view Sheet::cell(const CsvRow& row, const Column& column) const {
  const auto& heading = headings_[column.number];
  return heading && heading->index < row.cells.size() ? without_spreadsheet_guard(row.cells[heading->index]) : "";
}

std::string Sheet::place(const CsvRow& row, const Column& column) const {
  const auto& heading = headings_[column.number];
  return fmt::format("line {}, column '{}'", row.line, heading ? heading->text : column.name);
}

template <class Read>
auto Sheet::read(const CsvRow& row, const Column& column, Read convert) const
    -> std::optional<decltype(convert(std::string_view()))> {
  const std::string_view text = cell(row, column);
  if (text.empty()) return std::nullopt;
  try {
    for (const char* error : {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"}) {
      if (text == error) throw BadValue(fmt::format("it holds the spreadsheet's error {}", text));
    }
    return convert(text);
  } catch (const BadValue& error) {
    throw InputError(place(row, column), error.what());
  }
}

std::optional<std::string> Sheet::id(const CsvRow& row, const Column& column) const {
  return read(row, column, [](std::string_view text) {
    if (text.find("E+") != std::string_view::npos && try_number(text))
      throw BadValue(
          fmt::format("'{}' is a long id that the spreadsheet has rounded; format the column as text", text));
    return id_from(text);
  });
}

std::optional<std::vector<std::string>> Sheet::ids(const CsvRow& row, const Column& column) const {
  return read(row, column,
              [](std::string_view text) { return ids_from(text == "-" ? Json::array() : Json(split(text, ",;|"))); });
}

std::optional<std::vector<Need>> Sheet::needs(const CsvRow& row, const Column& column) const {
  return read(row, column, parse_needs);
}

std::optional<bool> Sheet::flag(const CsvRow& row, const Column& column) const {
  return read(row, column, parse_boolean);
}

std::optional<double> Sheet::number(const CsvRow& row, const Column& column, double (*check)(const Json&)) const {
  return read(row, column, [&](std::string_view text) { return check(parse_number(text, mark_)); });
}

std::optional<Time> Sheet::duration(const CsvRow& row, const Column& column) const {
  return read(row, column, [&](std::string_view text) {
    return within_duration_limit(parse_duration(text, unit_of(column).value_or(kSecond), mark_));
  });
}

std::optional<double> Sheet::unit_of(const Column& column) const {
  const auto& heading = headings_[column.number];
  return heading ? heading->unit : std::nullopt;
}

std::optional<Moment> Sheet::time(const CsvRow& row, const Column& column, BareDate bare) const {
  return read(row, column, [&](std::string_view text) {
    const auto number = try_number(text, mark_);
    const auto unit = unit_of(column);
    if (!number || (!unit && text.size() == 8 && *number >= 2e7)) return parse_time(text, bare, reading_.time);
    if (!unit && *number >= 40'000 && *number < 60'000) {
      throw BadValue(fmt::format(
          "'{}' is ambiguous: a spreadsheet's day number, or seconds from now; format the column as a date, "
          "or put a unit in its header, as in 'due (s)'",
          text));
    }
    return time_from_number(*number * unit.value_or(kSecond) / kSecond, reading_.time);
  });
}

}  // namespace batsched

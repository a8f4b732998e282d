#include "daemon/formats/csv_sheet.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "scheduler/text/duration.h"

namespace batsched {
namespace {

constexpr std::size_t kRowsAboveHeader = 50;

/// The first is the column's own name; the others are what people also call it.
constexpr std::array<std::string_view, kColumnCount> kColumnNames{"order orderid orderno ordernumber job",
                                                                  "operation operationid op step",
                                                                  "machine machines machineid",
                                                                  "duration time",
                                                                  "capability",
                                                                  "per_piece",
                                                                  "family",
                                                                  "wait_after",
                                                                  "no_pause",
                                                                  "anywhere",
                                                                  "after",
                                                                  "span anyorder",
                                                                  "product",
                                                                  "quantity qty",
                                                                  "release releasedate",
                                                                  "due duedate",
                                                                  "weight",
                                                                  "after_orders",
                                                                  "parallel",
                                                                  "rush"};

/// "Duration (min)", "duration [min]" and "duration_min" all give the name and the unit.
std::pair<std::string, std::string> name_and_unit(std::string_view heading) {
  if (const std::size_t open = heading.find_first_of("(["); open != std::string_view::npos) {
    const std::string_view inside = heading.substr(open + 1);
    return {folded(heading.substr(0, open)), std::string(trim(inside.substr(0, inside.find_first_of(")]"))))};
  }
  const std::size_t last = heading.find_last_of(" _/");
  if (last != std::string_view::npos && time_unit(heading.substr(last + 1)))
    return {folded(heading.substr(0, last)), std::string(heading.substr(last + 1))};
  return {folded(heading), ""};
}

std::optional<Column> column_named(std::string_view heading) {
  std::string name = name_and_unit(heading).first;
  std::erase_if(name, [](char letter) { return letter == '.' || letter == '#' || letter == ':' || letter == '*'; });
  static const auto columns = [] {
    std::map<std::string, Column> by_name;
    for (std::size_t column = 0; column < kColumnCount; ++column) {
      for (const std::string& known : split(kColumnNames[column], " "))
        by_name[folded(known)] = static_cast<Column>(column);
    }
    return by_name;
  }();
  const auto found = columns.find(name);
  return found == columns.end() ? std::nullopt : std::optional(found->second);
}

bool is_header(const CsvRow& row) {
  std::set<Column> columns;
  for (const std::string& cell : row.cells) {
    if (const auto column = column_named(cell)) columns.insert(*column);
  }
  return columns.contains(Column::kOrder) && columns.size() > 1;
}

bool holds_time(Column column) {
  return column == Column::kDuration || column == Column::kPerPiece || column == Column::kWaitAfter ||
         column == Column::kRelease || column == Column::kDue;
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

Sheet::Sheet(std::string_view text, Reading& reading) : reading_(reading) {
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
  own_names.reserve(kColumnNames.size());
  for (const std::string_view names : kColumnNames) own_names.push_back(names.substr(0, names.find(' ')));
  for (std::size_t index = 0; index < header.cells.size(); ++index) {
    const std::string& text = header.cells[index];
    const std::string place = fmt::format("line {}, column '{}'", header.line, excerpt(text));
    const auto column = column_named(text);
    if (!column) {
      if (!text.empty())
        reading_.warn(
            fmt::format("{}: unknown, ignored; the nearest known one is '{}'", place, nearest(text, own_names)));
      continue;
    }
    auto& heading = headings_[static_cast<std::size_t>(*column)];
    if (heading) throw InputError(place, fmt::format("it means the same as the column '{}'", heading->text));
    const std::string unit = name_and_unit(text).second;
    heading = {index, text, time_unit(unit)};
    const bool describes_format =
        *column == Column::kRelease || *column == Column::kDue || unit.find(':') != std::string::npos;
    if (holds_time(*column) && !unit.empty() && !heading->unit && !describes_format) {
      throw InputError(place, fmt::format("'{}' is not a unit of time; write s, min, h or d", excerpt(unit)));
    }
  }
}

void Sheet::learn_habits(char delimiter) {
  std::set<DecimalMark> marks;
  std::set<DateOrder> orders;
  for (const CsvRow& row : rows_) {
    for (std::size_t index = 0; index < kColumnCount; ++index) {
      const auto column = static_cast<Column>(index);
      if (!holds_time(column) && column != Column::kQuantity && column != Column::kWeight) continue;
      const bool dated = column == Column::kRelease || column == Column::kDue;
      if (dated) orders.insert(date_order_of(cell(row, column)));
      if (const auto mark = decimal_mark_of(cell(row, column)); mark && !dated) marks.insert(*mark);
    }
  }
  mark_ = marks.size() == 1                      ? *marks.begin()
          : delimiter == ';' || marks.size() > 1 ? DecimalMark::kUnknown
                                                 : DecimalMark::kUsual;
  orders.erase(DateOrder::kUnknown);
  if (orders.size() > 1) throw InputError("", "its dates are ambiguous: some have the day first and some the month");
  if (!orders.empty()) reading_.time.order = *orders.begin();
}

std::string_view Sheet::cell(const CsvRow& row, Column column) const {
  const auto& heading = headings_[static_cast<std::size_t>(column)];
  return heading && heading->index < row.cells.size() ? without_spreadsheet_guard(row.cells[heading->index]) : "";
}

std::string Sheet::place(const CsvRow& row, Column column) const {
  const auto index = static_cast<std::size_t>(column);
  const auto& heading = headings_[index];
  return fmt::format("line {}, column '{}'", row.line, heading ? heading->text : split(kColumnNames[index], " ")[0]);
}

template <class Read>
auto Sheet::read(const CsvRow& row, Column column, Read convert) const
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

std::optional<std::string> Sheet::id(const CsvRow& row, Column column) const {
  return read(row, column, [](std::string_view text) {
    if (text.find("E+") != std::string_view::npos && try_number(text))
      throw BadValue(
          fmt::format("'{}' is a long id that the spreadsheet has rounded; format the column as text", text));
    return id_from(text);
  });
}

std::optional<std::vector<std::string>> Sheet::ids(const CsvRow& row, Column column) const {
  return read(row, column,
              [](std::string_view text) { return ids_from(text == "-" ? Json::array() : Json(split(text, ",;|"))); });
}

std::optional<bool> Sheet::flag(const CsvRow& row, Column column) const { return read(row, column, parse_boolean); }

std::optional<double> Sheet::number(const CsvRow& row, Column column, double (*check)(const Json&)) const {
  return read(row, column, [&](std::string_view text) { return check(parse_number(text, mark_)); });
}

std::optional<Time> Sheet::duration(const CsvRow& row, Column column) const {
  return read(row, column, [&](std::string_view text) {
    return within_duration_limit(parse_duration(text, unit_of(column).value_or(kSecond), mark_));
  });
}

std::optional<double> Sheet::unit_of(Column column) const {
  const auto& heading = headings_[static_cast<std::size_t>(column)];
  return heading ? heading->unit : std::nullopt;
}

std::optional<Moment> Sheet::time(const CsvRow& row, Column column, BareDate bare) const {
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

#include <fmt/format.h>

#include "daemon/formats/resource_json.h"
#include "daemon/sheets/table.h"
#include "scheduler/model/limits.h"
#include "scheduler/text/duration.h"
#include "scheduler/text/names.h"

namespace batsched {
namespace {

bool is_bracketed(std::string_view text) {
  return (text.starts_with('[') && text.ends_with(']')) || (text.starts_with('{') && text.ends_with('}'));
}

std::vector<std::string> parse_list(std::string_view text, const std::set<std::string>& known) {
  if (known.contains(std::string(text))) return {std::string(text)};
  if (text == "-") return {};
  const bool bracketed = is_bracketed(text);
  std::vector<std::string> names;
  for (const std::string& part : split(bracketed ? text.substr(1, text.size() - 2) : text, "|\n")) {
    for (std::string& name : known.contains(part) ? std::vector{part} : split(part, ",;")) {
      if (bracketed) std::erase(name, '\'');
      names.push_back(id_from(name));
    }
  }
  return names;
}

/// The spreadsheet has taken what was typed for something else.
void check_as_id(Cell cell, const Grid& grid) {
  if (cell.kind == CellKind::kDate || cell.kind == CellKind::kClock)
    throw BadValue(
        fmt::format("the spreadsheet has turned it into the date or time {}; format the column as text", cell.text));
  if ((grid.is_csv() || cell.kind == CellKind::kNumber) && cell.text.find("E+") != std::string_view::npos &&
      try_number(cell.text))
    throw BadValue(
        fmt::format("'{}' is a long id that the spreadsheet has rounded; format the column as text", cell.text));
}

}  // namespace

const Heading* TableRow::heading(std::string_view field) const { return table_->layout.find(field); }
Cell TableRow::cell(const Heading* heading) const {
  return heading != nullptr ? table_->grid.cell(row_, heading->column) : Cell();
}
std::string TableRow::place() const { return table_->grid.place(row_); }

std::string TableRow::place(const Heading* heading, std::string_view field) const {
  return heading != nullptr ? table_->grid.place(row_, heading->column, heading->text)
                            : fmt::format("{}, column '{}'", place(), field);
}

std::string TableRow::place_beside(const TableRow& other) const {
  return table_ != other.table_ || table_->grid.is_csv() ? place() : fmt::format("row {}", table_->grid.line(row_));
}

void TableRow::fault(std::string_view field, const std::string& cause) const {
  table_->remarks.fault(place(heading(field), field), cause);
}
void TableRow::fault_at(const Heading* heading, const std::string& cause) const {
  if (heading == nullptr || !heading->also_data) return table_->remarks.fault(place(heading), cause);
  table_->remarks.warn(place(heading), cause + "; it is passed over");
}

void TableRow::warn(std::string_view field, const std::string& text, const char* sort) const {
  table_->remarks.warn(heading(field) != nullptr ? place(heading(field)) : place(), text, sort);
}

void TableRow::check_for_errors(Cell cell) {
  if (cell.kind == CellKind::kError)
    throw BadValue(fmt::format("it holds the spreadsheet's error {}", excerpt(cell.text)));
  if (cell.kind == CellKind::kNoValue)
    throw BadValue("its formula has no stored value; let a spreadsheet program work the workbook out, and save it");
}

const Heading* TableRow::with_value(const Heading* heading) const {
  const std::string_view text = cell(heading).text;
  if (!marks_no_value(text)) return heading;
  if (text.find_first_of("nN") != std::string_view::npos)
    table_->remarks.warn(place(heading), fmt::format("'{}' is read as an empty cell", text), "n/a " + heading->text);
  return nullptr;
}

DecimalMark TableRow::mark_of(const Heading* heading) const {
  return cell(heading).kind == CellKind::kText ? table_->mark_ : DecimalMark::kPoint;
}

std::string TableRow::spelled(const Heading& heading, std::string_view shown, std::string_view stored) const {
  std::string id = id_from(without_zero_decimals(shown));
  if (id == stored) return id;
  return table_->spellings_.choose(heading.meaning->field, std::move(id), id_from(stored));
}

std::optional<std::string> TableRow::id(const Heading* heading) const {
  return read(heading, [&](std::string_view text) {
    check_as_id(cell(heading), table_->grid);
    if (const Json list = is_json_list(text) ? Json::parse(text, nullptr, false) : Json();
        list.is_array() && list.size() == 1)
      return id_from(list[0]);
    return spelled(*heading, cell(heading).dressed(), text);
  });
}

std::optional<std::string> TableRow::name(const Heading* heading) const {
  return cell(heading).text == "\"\"" ? "" : id(heading);
}

std::optional<std::vector<std::string>> TableRow::ids(const Heading* heading,
                                                      const std::set<std::string>& known) const {
  return read(heading, [&](std::string_view text) -> std::vector<std::string> {
    check_as_id(cell(heading), table_->grid);
    if (cell(heading).is_dressed) return {spelled(*heading, cell(heading).dressed(), text)};
    if (is_json_list(text)) return ids_from(parse_json(text));
    std::vector<std::string> names = parse_list(text, known);
    if (is_bracketed(text) && !known.contains(std::string(text)))
      table_->remarks.warn(
          place(heading),
          fmt::format("'{}' is read as a list of {}, without its brackets", excerpt(text), names.size()), "brackets");
    for (std::string& name : names) name = spelled(*heading, name, name);
    return names;
  });
}

std::optional<std::vector<Need>> TableRow::needs(const Heading* heading) const {
  return read(heading, [&](std::string_view text) -> std::vector<Need> {
    Reading unheard;
    if (is_bracketed(text)) return needs_from(parse_json(text), "needs", unheard);
    if (cell(heading).is_dressed) return {{{spelled(*heading, cell(heading).dressed(), text)}}};
    std::vector<Need> needs = parse_needs(text);
    for (Need& need : needs) {
      for (std::string& name : need.resources) name = spelled(*heading, name, name);
      need.capability = std::string(without_zero_decimals(need.capability));
    }
    return needs;
  });
}

std::optional<bool> TableRow::flag(const Heading* heading) const {
  return read(with_value(heading), [](std::string_view text) {
    const std::string word = plain_word(text);
    return is_listed(word, "yes") || (!is_listed(word, "no") && parse_boolean(text));
  });
}

std::optional<double> TableRow::number(const Heading* heading, double (*check)(const Json&)) const {
  return read(with_value(heading), [&](std::string_view text) {
    // "20 pcs". A format's "M" is metres here, and no minutes.
    if (const std::size_t blank = text.rfind(' ');
        blank != std::string_view::npos &&
        (parse_unit(text.substr(blank)).is_pieces || (cell(heading).kind == CellKind::kNumber && text.ends_with(" m"))))
      text = text.substr(0, blank);
    return check(parse_number(text, mark_of(heading)));
  });
}

std::optional<int> TableRow::count(const Heading* heading, int least) const {
  return read(with_value(heading), [&](std::string_view text) {
    return whole_number_from(parse_number(text, mark_of(heading)), least, limits::kCount);
  });
}

Unit TableRow::unit_of(const Heading& heading) const {
  const std::string_view text = heading.unit_column ? table_->grid.cell(row_, *heading.unit_column).text : "";
  if (text.empty()) return heading.unit;
  Unit unit = parse_unit(text);
  const bool for_pieces = heading.means("per_piece") || heading.means("machine_time");
  if (!unit.tells_time())
    throw BadValue(fmt::format("its unit '{}' is not one of time; write s, min, h or d", unit.text));
  if (!for_pieces && (unit.per_pieces > 0 || unit.is_rate)) {
    if (heading.means("duration"))
      throw BadValue(fmt::format(
          "its unit '{}' is for pieces, but the column is read for the lot; --column 'per_piece={}' settles it",
          unit.text, excerpt(heading.text)));
    unit.per_pieces = 0;
    unit.is_rate = false;
  }
  unit.per_pieces = std::max(unit.per_pieces, heading.unit.per_pieces);
  return unit;
}

std::optional<Time> TableRow::duration(const Heading* heading) const {
  return read(with_value(heading),
              [&](std::string_view text) { return whole_milliseconds(milliseconds_in(text, heading, 1)); });
}

std::optional<PieceTime> TableRow::piece_time(const Heading* heading, double pieces) const {
  return read(with_value(heading),
              [&](std::string_view text) { return rounded_piece_time(milliseconds_in(text, heading, pieces)); });
}

std::optional<std::vector<double>> TableRow::times(const Heading* heading, std::size_t count, double pieces) const {
  const std::string_view text = cell(heading).text;
  const std::vector<std::string> parts =
      is_bracketed(text) ? split(text.substr(1, text.size() - 2), ",;") : split(text, "|;\n");
  if (parts.empty() || parts.size() != count || (count == 1 && !is_bracketed(text))) return std::nullopt;
  const auto each = [&](std::string_view /*whole*/) {
    std::vector<double> all;
    all.reserve(count);
    for (const std::string& part : parts) all.push_back(milliseconds_in(part, heading, pieces));
    return all;
  };
  return read(heading, each).value_or(std::vector<double>(count));
}

double TableRow::milliseconds_in(std::string_view text, const Heading* heading, double pieces) const {
  const Unit unit = unit_of(*heading);
  const double each = unit.time.value_or(kSecond);
  const DecimalMark mark = mark_of(heading);
  if (cell(heading).kind == CellKind::kDate)
    throw BadValue(fmt::format("the spreadsheet has turned it into the date {}; format the column as a number", text));
  if (cell(heading).kind == CellKind::kClock && text.ends_with(":00") &&
      ((unit.time && each < kHour) || unit.clock == Unit::Clock::kMinutesSeconds))
    table_->remarks.warn(place(heading),
                         fmt::format("{} is read as hours, minutes and seconds, whatever the heading's unit", text),
                         "clock cell");
  std::string written(text);
  if (std::ranges::count(text, ':') == 1 && (unit.clock != Unit::Clock::kNone || each == kHour))
    written = unit.clock == Unit::Clock::kMinutesSeconds ? "0:" + written : written + ":00";
  const double time = unit.is_rate ? each / quantity_from(parse_number(text, mark))
                                   : parse_milliseconds(written, each, mark) / pieces / std::max(1.0, unit.per_pieces);
  within_duration_limit(whole_milliseconds(time));
  return time;
}

std::optional<Moment> TableRow::moment(const Heading* heading, BareDate bare) const {
  return read(with_value(heading), [&](std::string_view text) {
    TimeContext& shared = table_->time_;
    TimeContext own{shared.zone, table_->date_order_, shared.origin};
    const auto parsed = [&] {
      const CellKind kind = cell(heading).kind;
      if (kind == CellKind::kClock) throw BadValue(fmt::format("{} is a time of day with no date", text));
      if (kind == CellKind::kDate)
        return parse_time(table_->whole_days_.contains(heading) ? text.substr(0, text.find(' ')) : text, bare, own);
      const auto number = try_number(text, mark_of(heading));
      const auto unit = heading->unit.time;
      if (!number || (!unit && text.size() == 8 && *number >= 2e7)) return parse_time(text, bare, own);
      if (!unit && *number >= 40'000 && *number < 60'000) {
        throw BadValue(fmt::format(
            "'{}' is ambiguous: a spreadsheet's day number, or seconds from now; format the column as a date, "
            "or put a unit in its header, as in 'due (s)'",
            text));
      }
      return time_from_number(*number * unit.value_or(kSecond) / kSecond, own);
    };
    const Moment moment = parsed();
    shared.met_absolute |= own.met_absolute;
    shared.met_relative |= own.met_relative;
    return moment;
  });
}

}  // namespace batsched

#include "daemon/sheets/headings/layout.h"

#include <fmt/format.h>

#include "scheduler/text/names.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr std::string_view kIgnore = "ignore";

Heading heading_at(const Grid& grid, std::size_t row, std::size_t column, SheetKind kind,
                   const std::vector<ToldColumn>& all_told) {
  constexpr std::size_t kLongest = 200;
  const std::string text = excerpt(grid.cell(row, column).text, kLongest);
  Heading heading{guess_heading(kind, text), column, text};
  for (const ToldColumn& told : all_told) {
    if (!told.fits(kind, text)) continue;
    if (const Unit unit = guess_heading(kind, told.heading).unit; !unit.text.empty()) heading.unit = unit;
    heading.meaning = told.field == "data" ? nullptr : meaning_named(kind, told.field);
    heading.ignored = told.field == kIgnore;
    heading.told = heading.by_flag = true;
    heading.language = nullptr;
    heading.rank = -1;
  }
  return heading;
}

Layout layout_at(const Grid& grid, std::size_t row, SheetKind kind, const std::vector<ToldColumn>& told) {
  Layout layout{kind, row, row + 1};
  std::set<std::size_t> columns;
  for (const Grid::Placed& cell : grid.cells(row)) columns.insert(cell.column);
  // A heading may be merged down from the row above.
  for (const Grid::Placed& cell : grid.cells(row > 0 ? row - 1 : row)) {
    if (!grid.cell(row, cell.column).empty()) columns.insert(cell.column);
  }
  for (const std::size_t column : columns) layout.headings.push_back(heading_at(grid, row, column, kind, told));
  if (kind == SheetKind::kWork) apply_erp_export(layout);
  std::set<std::string_view> fields;
  int machines = 0;
  for (const Heading& heading : layout.headings) {
    // Any list may have a status.
    if (heading.meaning != nullptr && !heading.meaning->tells_progress) fields.insert(heading.meaning->field);
    machines += kind == SheetKind::kWork && looks_like_a_machine(heading.word) ? 1 : 0;
  }
  // A matrix often leaves its corner empty.
  if (machines > 1 && fields.empty() && layout.headings[0].column > 0) {
    layout.headings.insert(layout.headings.begin(), Heading{{.meaning = meaning_named(kind, "order"), .rank = 1},
                                                            layout.headings[0].column - 1});
    fields.insert("order");
  }
  layout.score = static_cast<int>(fields.size()) + std::min(machines, 2);
  return layout;
}

/// A sheet whose name does not tell needs more to prove its kind: any log has a machine and a date.
bool proves_its_kind(const Layout& layout, bool named_so) {
  const auto has = [&](std::string_view field) { return layout.has(field); };
  const bool has_span = has("from") && has("to");
  switch (layout.kind) {
    case SheetKind::kWork:
      return has("order") ? layout.headings.size() > 1
             : named_so   ? layout.score > 0
                          : layout.score > 2 || (has("product") && layout.score > 1);
    case SheetKind::kFloor: return named_so && has("event");
    case SheetKind::kSetups: return named_so ? has("time") : has_span && has("time") && has("machine");
    case SheetKind::kShifts: return has_span && (named_so || has("days"));
    case SheetKind::kHolidays:
      return named_so ? has("from") : has_span && has("kind") && (has("machine") || has("resource"));
    case SheetKind::kMachines:
      return has("machine") &&
             (named_so || ((has("capabilities") || (has("efficiency") && layout.headings.size() < 4)) &&
                           !layout.find("machine")->word.starts_with("res")));
    case SheetKind::kResources: return has("resource") && (named_so || has("capabilities"));
    case SheetKind::kPlant: return has("timezone");
  }
  return false;
}

/// The first of the rows with the most words.
std::size_t likeliest_header(const Grid& grid, std::size_t rows) {
  std::size_t best = 0;
  std::ptrdiff_t most = 0;
  for (std::size_t row = 0; row < rows; ++row) {
    const auto words = std::ranges::count_if(grid.cells(row), [](const Grid::Placed& cell) {
      return cell.cell().text.find_first_not_of("0123456789.,:-/ ") != std::string_view::npos;
    });
    if (words > most) std::tie(best, most) = std::pair(row, words);
  }
  return best;
}

}  // namespace

ToldColumn ToldColumn::parse(const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || trim(std::string_view(text).substr(equals + 1)).empty())
    throw BadValue(fmt::format("'{}' is not like FIELD=HEADING, as in machine=Station", excerpt(text)));
  std::vector<std::string_view> fields = all_field_names();
  fields.push_back(kIgnore);
  const std::string wanted = folded(text.substr(0, equals));
  const auto field = std::ranges::find_if(fields, [&](std::string_view name) { return folded(name) == wanted; });
  if (field == fields.end())
    throw BadValue(
        fmt::format("'{}' is no field; the nearest is '{}'", excerpt(text.substr(0, equals)), nearest(wanted, fields)));
  return {std::string(*field), std::string(trim(std::string_view(text).substr(equals + 1)))};
}

bool ToldColumn::fits(SheetKind kind, std::string_view written) const {
  if (field != kIgnore && field != "data" && meaning_named(kind, field) == nullptr) return false;
  const std::string word = plain_word(written);
  if (written == heading || (!word.empty() && word == plain_word(heading))) return true;
  const auto before_unit = [](std::string_view text) { return plain_word(text.substr(0, text.find_first_of("(["))); };
  const auto has_unit_or_none = [&](std::string_view text) {
    return text.find_first_of("([") == std::string_view::npos || guess_heading(kind, text).unit.is_known();
  };
  return !before_unit(written).empty() && before_unit(written) == before_unit(heading) && has_unit_or_none(heading) &&
         (has_unit_or_none(written) || heading.find_first_of("([") != std::string::npos);
}

const Heading* Layout::find(std::string_view field) const {
  const auto found = std::ranges::find_if(headings, [&](const Heading& heading) { return heading.means(field); });
  return found == headings.end() ? nullptr : &*found;
}

bool Layout::tells_progress() const {
  return std::ranges::any_of(headings,
                             [](const Heading& one) { return one.meaning != nullptr && one.meaning->tells_progress; });
}

bool Layout::has_machines_or_times() const {
  return std::ranges::any_of(std::array{"machine", "capability", "duration", "per_piece", "rate", "machine_time"},
                             [&](const char* field) { return has(field); });
}

std::string Layout::headings_text() const {
  constexpr std::size_t kNamed = 40;
  std::vector<std::string> texts;
  texts.reserve(headings.size());
  for (const Heading& heading : headings) texts.push_back('\'' + excerpt(heading.text) + '\'');
  return some_of(texts, kNamed);
}

Layout find_layout(const Grid& grid, std::string_view name, const std::vector<ToldColumn>& told) {
  // Each heading is looked up for every kind, so a very wide sheet gets a shorter look.
  constexpr std::size_t kCellsLookedAt = 5000;
  if (std::optional<Layout> matrix = find_setup_matrix(grid)) return std::move(*matrix);
  const std::optional<SheetKind> named = kind_named(name);
  Layout best;
  int best_worth = 0;
  std::size_t rows = 0;
  for (std::size_t cells = 0; rows < std::min(grid.rows(), kRowsAboveHeader) && cells < kCellsLookedAt; ++rows) {
    cells += grid.cells(rows).size();
    for (std::size_t number = 0; number < kSheetKindNames.size(); ++number) {
      const auto kind = static_cast<SheetKind>(number);
      Layout layout = layout_at(grid, rows, kind, told);
      const int worth =
          4 * layout.score + (named == kind ? 5 : 0) + (layout.has("order") ? 6 : 0) + (layout.has("event") ? 4 : 0);
      if (worth <= best_worth || !proves_its_kind(layout, named == kind)) continue;
      best = std::move(layout);
      best_worth = worth;
    }
  }
  if (best_worth > 0 || rows == 0) return best;
  best = layout_at(grid, likeliest_header(grid, rows), named.value_or(SheetKind::kWork), told);
  best.score = 0;
  return best;
}

std::string meanings_text(const Layout& layout) {
  std::vector<std::string> parts;
  if (const Heading* times = layout.find("time_to"))
    return fmt::format("a matrix whose rows are {}, in {}", layout.rows_are_to ? "to" : "from",
                       times->unit.tells_time() ? times->unit.text : "s");
  if (!layout.system.empty()) parts.push_back("as " + layout.system);
  for (const Heading& heading : layout.headings) {
    std::string meaning = heading.meaning != nullptr ? heading.meaning->field : heading.ignored ? "ignored" : "data";
    if (heading.means("machine_time"))
      meaning = heading.machine_column ? "the time on that machine" : "the time on machine " + heading.machine;
    if (heading.meaning != nullptr && (heading.meaning->holds_duration() || heading.unit.time)) {
      meaning += heading.unit_column         ? ", in the unit beside it"
                 : heading.unit.tells_time() ? ", in " + heading.unit.text
                                             : ", in s";
    }
    parts.push_back(fmt::format("'{}' is {}", excerpt(heading.text), meaning));
  }
  return fmt::to_string(fmt::join(parts, "; "));
}

}  // namespace batsched

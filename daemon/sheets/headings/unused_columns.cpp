#include <fmt/format.h>

#include "daemon/sheets/headings/layout.h"
#include "scheduler/text/names.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// A 0, or an efficiency of 100%, would change nothing.
bool is_telling_number(Cell cell, bool whole_is_neutral) {
  const std::string_view text = cell.text;
  if (text.find_first_not_of("0123456789.,:%' ") == 0 || text.find_first_of("123456789") == std::string_view::npos)
    return false;
  return !whole_is_neutral || (text != "1" && text != "100" && text != "100%");
}

bool looks_like_a_date(Cell cell) {
  const auto figures = std::ranges::count_if(cell.text, [](char letter) { return letter >= '0' && letter <= '9'; });
  return cell.kind == CellKind::kDate || (figures >= 4 && 2 * figures > std::ssize(cell.text));
}

}  // namespace

bool may_change_the_plan(const std::string& heading) {
  const Guess guess = guess_heading(SheetKind::kWork, heading);
  const std::string word = plain_word(heading);
  const auto is_part = [&](const char* list) { return has_listed_part(word, list); };
  const auto is_label = [&](const ErpExport& known) { return std::ranges::count(known.known_by, word) > 0; };
  const DataRole role = data_role_of(guess);
  return !doubtful_field(SheetKind::kWork, guess).empty() || test_for_progress(guess.word) != nullptr ||
         role == DataRole::kVersion || role == DataRole::kAssembly || heading.find('%') != std::string::npos ||
         std::ranges::any_of(std::array{"changes numbers", "changes dates", "changes links"}, is_part) ||
         std::ranges::any_of(erp_exports(), is_label);
}

void warn_of_unused_columns(const Layout& layout, const Grid& grid, Remarks& remarks) {
  const bool is_work = layout.kind == SheetKind::kWork;
  for (const Heading& heading : layout.headings) {
    // Those that tell of progress get a warning of their own.
    if (heading.meaning != nullptr || heading.told || (is_work && test_for_progress(heading.word) != nullptr)) continue;
    const std::string word = plain_word(heading.text);
    const bool of_numbers = has_listed_part(word, "changes numbers") || heading.text.find('%') != std::string::npos ||
                            (!is_work && heading.unit.tells_time());
    const bool of_dates = has_listed_part(word, "changes dates");
    const bool of_any_value = has_listed_part(word, is_work ? "changes links" : "changes means") &&
                              (layout.kind != SheetKind::kShifts || kind_named(heading.text) != SheetKind::kShifts);
    if ((!of_numbers && !of_dates && !of_any_value) || has_listed_part(word, "money")) continue;
    const bool whole_is_neutral = word.find("eff") != std::string::npos || word.find("factor") != std::string::npos;
    for (std::size_t row = layout.first_row; row < grid.rows(); ++row) {
      const Cell cell = grid.cell(row, heading.column);
      if (marks_no_value(cell.text) || cell.text == heading.text || cell.text == "0") continue;
      if (!of_any_value && !(of_numbers && is_telling_number(cell, whole_is_neutral)) &&
          !(of_dates && looks_like_a_date(cell)))
        continue;
      remarks.warn(
          grid.place(layout.header_row, heading.column, heading.text),
          fmt::format("it looks as if it changed the plan, but is {}; --column 'FIELD={}' gives it a meaning, and "
                      "--column 'data={}' confirms that it has none",
                      is_work ? "only kept as data" : "ignored", excerpt(heading.text), excerpt(heading.text)));
      break;
    }
  }
}

}  // namespace batsched

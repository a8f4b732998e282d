#include "daemon/workbook/csv.h"

#include <fmt/format.h>

#include "scheduler/model/input_error.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr std::string_view kFormulaStarts = "=+-@\t\r";
constexpr std::size_t kRowsMeasured = 100;

/// Reads from behind an opening quote to behind the closing one, if there is one.
bool take_quoted(std::string_view text, std::size_t& at, std::size_t& line, std::string& cell) {
  for (; at < text.size(); ++at) {
    if (text[at] == '"' && (++at == text.size() || text[at] != '"')) return true;
    if (text[at] == '\n') ++line;
    cell += text[at];
  }
  return false;
}

/// Undoes the apostrophe before a formula or a figure, and the ="0010" that spreadsheets use to keep zeros.
std::string_view without_spreadsheet_guard(std::string_view cell) {
  if (cell.size() > 2 && cell.starts_with("=\"") && cell.ends_with('"')) return cell.substr(2, cell.size() - 3);
  const bool guarded = cell.size() > 1 && cell[0] == '\'' &&
                       (kFormulaStarts.find(cell[1]) != std::string_view::npos || (cell[1] >= '0' && cell[1] <= '9'));
  return guarded ? cell.substr(1) : cell;
}

}  // namespace

Workbook read_csv(std::string_view text, char delimiter, std::size_t most_rows) {
  Workbook book;
  Grid& grid = book.grids.emplace_back();
  grid.delimiter = delimiter;
  std::size_t line = 1;
  std::size_t row_line = line;
  std::size_t column = 0;
  std::string cell;
  bool has_text = false;  // Remembered, or a long cell would be read again at each quote in it.
  for (std::size_t at = 0; at <= text.size() && (column > 0 || grid.rows() < most_rows);) {
    const char letter = at < text.size() ? text[at] : '\n';
    ++at;
    if (letter == '"' && !has_text) has_text = !trim(cell).empty();
    if (letter == '"' && !has_text) {
      const std::size_t opened_on = line;
      if (take_quoted(text, at, line, cell)) continue;
      if (most_rows != std::string::npos) break;
      throw InputError(fmt::format("line {}", opened_on), "a quote opens here and never closes");
    }
    if (letter != delimiter && letter != '\n') {
      cell += letter;
      continue;
    }
    const std::string_view value = without_spreadsheet_guard(trim(cell));
    if (column < kMostColumns || most_rows == std::string::npos)
      book.add(grid, row_line, column, text_cell(book.keep(value)));
    cell.clear();
    has_text = false;
    if (letter != delimiter && grid.written_widths.size() < std::min(grid.rows(), kRowsMeasured))
      grid.written_widths.push_back(column + 1);
    column = letter == delimiter ? column + 1 : 0;
    if (letter != delimiter) row_line = ++line;
  }
  return book;
}

std::string csv_text_cell(std::string_view text) {
  std::string cell;
  if (!text.empty() && kFormulaStarts.find(text[0]) != std::string_view::npos) cell = "'";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell.find_first_of(",;\t\"\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

}  // namespace batsched

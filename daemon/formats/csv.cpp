#include "daemon/formats/csv.h"

#include <fmt/format.h>

#include <algorithm>

#include "scheduler/model/input_error.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr std::string_view kFormulaStarts = "=+-@\t\r";

/// Reads from behind an opening quote to behind the closing one.
void take_quoted(std::string_view text, std::size_t& at, std::size_t& line, std::string& cell) {
  const std::size_t opened_on = line;
  for (; at < text.size(); ++at) {
    if (text[at] == '"' && (++at == text.size() || text[at] != '"')) return;
    if (text[at] == '\n') ++line;
    cell += text[at];
  }
  throw InputError(fmt::format("line {}", opened_on), "a quote opens here and never closes");
}

}  // namespace

std::vector<CsvRow> parse_csv(std::string_view text, char delimiter, std::size_t most_rows) {
  std::vector<CsvRow> rows;
  std::size_t line = 1;
  CsvRow row{line};
  std::string cell;
  bool has_text = false;  // Remembered, or a long cell would be read again at each quote in it.
  for (std::size_t at = 0; at <= text.size() && rows.size() < most_rows;) {
    const char letter = at < text.size() ? text[at] : '\n';
    ++at;
    if (letter == '"' && !has_text) has_text = !trim(cell).empty();
    if (letter == '"' && !has_text) {
      take_quoted(text, at, line, cell);
    } else if (letter != delimiter && letter != '\n') {
      cell += letter;
    } else {
      row.cells.emplace_back(trim(cell));
      cell.clear();
      has_text = false;
      if (letter == delimiter) continue;
      if (std::any_of(row.cells.begin(), row.cells.end(), [](const std::string& any) { return !any.empty(); }))
        rows.push_back(std::move(row));
      row = {++line};
    }
  }
  return rows;
}

std::string csv_text_cell(std::string_view text) {
  std::string cell;
  if (!text.empty() && kFormulaStarts.find(text[0]) != std::string_view::npos) cell = "'";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell.find_first_of(",;\t\"\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

std::string_view without_spreadsheet_guard(std::string_view cell) {
  if (cell.size() > 2 && cell.starts_with("=\"") && cell.ends_with('"')) return cell.substr(2, cell.size() - 3);
  const bool guarded = cell.size() > 1 && cell[0] == '\'' &&
                       (kFormulaStarts.find(cell[1]) != std::string_view::npos || (cell[1] >= '0' && cell[1] <= '9'));
  return guarded ? cell.substr(1) : cell;
}

}  // namespace batsched

#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace batsched {

struct CsvRow {
  std::size_t line = 0;
  std::vector<std::string> cells;  ///< Trimmed.
};

/// RFC 4180 with any delimiter. Empty rows are left out. Throws InputError for a quote that never closes.
std::vector<CsvRow> parse_csv(std::string_view text, char delimiter, std::size_t most_rows = std::string::npos);

/// Quotes as needed, and puts an apostrophe before what a spreadsheet would take for a formula.
std::string csv_text_cell(std::string_view text);
/// Undoes the apostrophe, and the ="0010" that spreadsheets use to keep zeros.
std::string_view without_spreadsheet_guard(std::string_view cell);

}  // namespace batsched

#include "daemon/reports/table.h"

#include <fmt/format.h>

#include <algorithm>

namespace batsched {

std::string printable(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    result += letter == '\n'               ? "\\n"
              : byte < ' ' || byte == 0x7F ? fmt::format("\\x{:02x}", byte)
                                           : std::string(1, letter);
  }
  return result;
}

std::size_t width_of(std::string_view text) {
  return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
}

std::string table_text(std::vector<std::vector<std::string>> rows, const std::vector<std::size_t>& numeric) {
  std::vector<std::size_t> widths;
  for (auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      row[column] = printable(row[column]);
      widths[column] = std::max(widths[column], width_of(row[column]));
    }
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string padding(widths[column] - width_of(row[column]), ' ');
      const bool right = std::find(numeric.begin(), numeric.end(), column) != numeric.end();
      text.append(right ? padding : row[column]).append(right ? row[column] : padding).append("  ");
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

}  // namespace batsched

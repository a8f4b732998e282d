#include "daemon/workbook/grid.h"

#include <fmt/format.h>

#include <algorithm>

#include "scheduler/model/input_error.h"
#include "scheduler/text/names.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr std::size_t kMostTextBytes = std::size_t{200} << 20;
constexpr std::size_t kMostLines = std::size_t{1} << 30;

void count_text(std::size_t& total, std::size_t more) {
  if ((total += more) > kMostTextBytes)
    throw InputError("", fmt::format("its cells hold more than the limit of {} MB", kMostTextBytes >> 20));
}

}  // namespace

std::string column_letters(std::size_t column) {
  return (column < 26 ? "" : column_letters(column / 26 - 1)) + static_cast<char>('A' + column % 26);
}

bool is_error_text(std::string_view text) {
  for (const std::string_view lead : {"Err:", "Fehler:"}) {
    if (text.starts_with(lead) && text.size() == lead.size() + 3)
      return text.find_first_not_of("0123456789", lead.size()) == std::string_view::npos;
  }
  if (!text.starts_with('#') || text.size() < 3) return false;
  // A column that was too narrow for its number.
  if (text.find_first_not_of('#') == std::string_view::npos) return true;
  for (const char* error : {"#N/A", "#NV", "#N/D", "#N/B", "#GETTING_DATA"}) {
    if (text == error) return true;
  }
  // In every language the others are in capitals, and end so.
  return (text.ends_with('!') || text.ends_with('?')) &&
         text.find_first_of("abcdefghijklmnopqrstuvwxyz123456789 ") == std::string_view::npos;
}

bool Grid::add(std::size_t line, std::size_t column, Cell cell) {
  if (rows_.empty() || line > rows_.back().line) {
    rows_.push_back({static_cast<std::uint32_t>(line), static_cast<std::uint32_t>(cells_.size())});
  } else if (line < rows_.back().line || column <= cells_.back().column) {
    return false;
  }
  cells_.push_back({cell.text.data(), static_cast<std::uint32_t>(cell.text.size()), static_cast<std::uint16_t>(column),
                    cell.kind, cell.is_dressed});
  return true;
}

void Grid::merge(std::size_t first_line, std::size_t last_line, std::size_t column) {
  const auto first = std::ranges::lower_bound(rows_, first_line, {}, &RowStart::line);
  if (last_line <= first_line || first == rows_.end() || first->line != first_line) return;
  if (const Cell value = cell(first - rows_.begin(), column); !value.empty())
    merges_[{column, first_line}] = {last_line, value};
}

Cell Grid::cell(std::size_t row, std::size_t column) const {
  const auto own = cells(row);
  const auto found = std::lower_bound(own.begin(), own.end(), column,
                                      [](const Placed& at, std::size_t wanted) { return at.column < wanted; });
  if (found != own.end() && found->column == column) return found->cell();
  auto merge = merges_.upper_bound({column, line(row)});
  if (merge == merges_.begin()) return {};
  --merge;
  return merge->first.first == column && merge->second.last_line >= line(row) ? merge->second.cell : Cell();
}

void Grid::choose_by(const std::vector<std::string>& wanted) {
  if (!wanted.empty())
    hidden = std::ranges::none_of(wanted, [&](const std::string& one) { return plain_word(one) == plain_word(name); });
}

std::string Grid::place() const { return is_csv() ? "" : fmt::format("sheet '{}'", excerpt(name)); }

std::string Grid::place(std::size_t row) const {
  return is_csv() ? fmt::format("line {}", line(row)) : fmt::format("{}, row {}", place(), line(row));
}

std::string Grid::place(std::size_t row, std::size_t column, std::string_view heading) const {
  return fmt::format("{}, column {}'{}'", place(row), is_csv() || is_joined ? "" : column_letters(column) + ' ',
                     excerpt(heading));
}

std::string_view Workbook::keep(std::string_view text) {
  constexpr std::size_t kBlock = 64 << 10;
  count_text(bytes_kept_, text.size());
  if (blocks_.empty() || blocks_.back().size() + text.size() > blocks_.back().capacity())
    blocks_.emplace_back().reserve(std::max(kBlock, text.size()));
  std::vector<char>& block = blocks_.back();
  block.insert(block.end(), text.begin(), text.end());
  return {block.data() + block.size() - text.size(), text.size()};
}

Cell Workbook::keep_dressed(Cell cell, std::string_view dressed) {
  if (dressed.empty() || dressed == cell.text) return {keep(cell.text), cell.kind};
  const std::string both = std::string(cell.text) + '\0' + std::string(dressed) + '\0';
  return {keep(both).substr(0, cell.text.size()), cell.kind, true};
}

void Workbook::add(Grid& grid, std::size_t line, std::size_t column, Cell cell) {
  if (cell.empty()) return;
  if (++cells_ > kMostCells) throw InputError("", fmt::format("it has more than the limit of {} cells", kMostCells));
  if (column >= kMostColumns || line > kMostLines)
    throw InputError(grid.place(),
                     fmt::format("it has a cell beyond the last row, or the limit of {} columns", kMostColumns));
  count_text(bytes_shown_, cell.text.size());
  if (!grid.add(line, column, cell))
    throw InputError(grid.place(), "the workbook is damaged: its cells are out of turn");
}

}  // namespace batsched

#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <string_view>
#include <vector>

// The cells of a workbook or a CSV file, before anything is known of their meaning.
namespace batsched {

constexpr std::size_t kMostCells = 10'000'000;
constexpr std::size_t kMostColumns = 16'384;
constexpr std::size_t kMostSheets = 500;

enum class CellKind : std::uint8_t {
  kText,
  kNumber,   ///< With a decimal point, whatever the user's habit.
  kDate,     ///< "2027-03-01", or "2027-03-01 06:00:00" on the plant's clocks.
  kClock,    ///< "6:00:00": a time of day, or a length of time.
  kError,    ///< "#N/A" and the like.
  kNoValue,  ///< A formula that was never worked out.
};

struct Cell {
  std::string_view text;  ///< Trimmed.
  CellKind kind = CellKind::kText;
  bool is_dressed = false;  ///< See `Workbook::keep_dressed`.

  bool empty() const { return text.empty(); }
  /// With the literal text and the zeros that its format adds, as an id is meant.
  std::string_view dressed() const { return is_dressed ? text.data() + text.size() + 1 : text; }
};

/// "#N/A", "#SPILL!", "Err:502" and their kin, which a CSV file or a pasted value has as plain text.
bool is_error_text(std::string_view text);
inline Cell text_cell(std::string_view text) {
  return {text, is_error_text(text) ? CellKind::kError : CellKind::kText};
}

/// "A" for 0.
std::string column_letters(std::size_t column);

/// One sheet. It keeps only the cells that hold something, so a `row` counts the rows that have any.
class Grid {
 public:
  struct Placed {
    const char* text;
    std::uint32_t size;
    std::uint16_t column;
    CellKind kind;
    bool is_dressed;

    Cell cell() const { return {{text, size}, kind, is_dressed}; }
  };

  /// Clang 14 cannot compile the library's `subrange`.
  struct Cells {
    std::deque<Placed>::const_iterator first;
    std::deque<Placed>::const_iterator last;

    auto begin() const { return first; }
    auto end() const { return last; }
    std::size_t size() const { return last - first; }
    const Placed& front() const { return *first; }
    const Placed& back() const { return *std::prev(last); }
  };

  /// In reading order, with text that outlives the grid. False if it is out of turn.
  bool add(std::size_t line, std::size_t column, Cell cell);
  /// After all cells: the first of these lines speaks for the others.
  void merge(std::size_t first_line, std::size_t last_line, std::size_t column);

  std::size_t rows() const { return rows_.size(); }
  /// The row's number, as its user sees it.
  std::size_t line(std::size_t row) const { return rows_[row].line; }
  Cell cell(std::size_t row, std::size_t column) const;
  /// Without those that only a merge fills.
  Cells cells(std::size_t row) const {
    const auto at = [&](std::size_t next) { return next < rows() ? cells_.begin() + rows_[next].first : cells_.end(); };
    return Cells{at(row), at(row + 1)};
  }
  /// Of one of the first rows of a CSV file: its cells, with the empty ones at its end.
  std::size_t written_width(std::size_t row) const { return row < written_widths.size() ? written_widths[row] : 0; }

  /// "line 3" in a CSV file, and "sheet 'Orders', row 3" in a workbook.
  std::string place(std::size_t row) const;
  std::string place(std::size_t row, std::size_t column, std::string_view heading) const;
  /// Empty for a CSV file.
  std::string place() const;
  bool is_csv() const { return delimiter != 0; }
  /// If any sheets are `wanted`, it counts as hidden unless it is among them.
  void choose_by(const std::vector<std::string>& wanted);

  std::string name;
  char delimiter = 0;
  bool hidden = false;
  bool is_joined = false;  ///< It is made of two sheets, so its columns have no letters.
  std::size_t hidden_rows = 0;
  std::vector<std::size_t> written_widths;

 private:
  struct RowStart {
    std::uint32_t line;
    std::uint32_t first;
  };
  struct Merge {
    std::size_t last_line;
    Cell cell;
  };

  std::deque<RowStart> rows_;
  std::deque<Placed> cells_;
  std::map<std::pair<std::size_t, std::size_t>, Merge> merges_;  ///< By column and first line.
};

/// Throws InputError past the limits.
class Workbook {
 public:
  /// The copy lives as long as the workbook.
  std::string_view keep(std::string_view text);
  /// A cell whose format shows more than its value. Few do, so that text stands behind the value's, between two NULs.
  Cell keep_dressed(Cell cell, std::string_view dressed);
  /// Empty cells are dropped.
  void add(Grid& grid, std::size_t line, std::size_t column, Cell cell);

  std::vector<Grid> grids;

 private:
  std::deque<std::vector<char>> blocks_;
  std::size_t cells_ = 0;
  std::size_t bytes_kept_ = 0;
  std::size_t bytes_shown_ = 0;  ///< One text may stand in many cells.
};

}  // namespace batsched

#pragma once

#include "daemon/formats/fields.h"
#include "daemon/sheets/headings/layout.h"
#include "daemon/sheets/id_cells.h"
#include "scheduler/text/number.h"

namespace batsched {

class Table;

/// Each value is nothing for an empty cell or a missing column, and for a bad cell, which goes among the faults.
class TableRow {
 public:
  TableRow(const Table& table, std::size_t row) : table_(&table), row_(row) {}

  const Table& table() const { return *table_; }
  std::size_t index() const { return row_; }
  const Heading* heading(std::string_view field) const;
  Cell cell(const Heading* heading) const;
  bool has(std::string_view field) const { return !cell(heading(field)).empty(); }
  /// The same, but a dash is no value either.
  bool has_value(std::string_view field) const { return !marks_no_value(cell(heading(field)).text); }

  std::string place() const;
  std::string place(const Heading* heading, std::string_view field = "") const;
  /// "line 2", or "row 2" with its sheet if that is not `other`'s.
  std::string place_beside(const TableRow& other) const;
  void fault(std::string_view field, const std::string& cause) const;
  /// The same, but only a warning for a column that is `also_data`.
  void fault_at(const Heading* heading, const std::string& cause) const;
  /// Only the first of a `sort` is told.
  void warn(std::string_view field, const std::string& text, const char* sort) const;

  std::optional<std::string> id(const Heading* heading) const;
  /// `""` in the cell is the empty name.
  std::optional<std::string> name(const Heading* heading) const;
  /// A `known` name may hold a separator.
  std::optional<std::vector<std::string>> ids(const Heading* heading, const std::set<std::string>& known = {}) const;
  std::optional<std::vector<Need>> needs(const Heading* heading) const;
  std::optional<double> number(const Heading* heading, double (*check)(const Json&)) const;
  std::optional<bool> flag(const Heading* heading) const;
  std::optional<Time> duration(const Heading* heading) const;
  /// Of a time for several pieces or a rate, that of one piece.
  std::optional<PieceTime> piece_time(const Heading* heading, double pieces = 1) const;
  /// The milliseconds of a cell like "3|4" or "[3, 4]" that has `count` of them. Else nothing, and no fault.
  std::optional<std::vector<double>> times(const Heading* heading, std::size_t count, double pieces) const;
  std::optional<Moment> moment(const Heading* heading, BareDate bare) const;

  /// `convert` takes the cell's text and throws BadValue.
  template <class Convert>
  auto read(const Heading* heading, Convert convert) const -> std::optional<decltype(convert(std::string_view()))> {
    const Cell value = cell(heading);
    if (value.empty()) return std::nullopt;
    try {
      check_for_errors(value);
      return convert(value.text);
    } catch (const BadValue& error) {
      fault_at(heading, error.what());
    } catch (const InputError& error) {
      fault_at(heading, error.what());
    }
    return std::nullopt;
  }

  template <Spelling kSpelling>
  auto value(const Heading* heading) const {
    using enum Spelling;
    if constexpr (kSpelling == kId) return id(heading);
    if constexpr (kSpelling == kName) return name(heading);
    if constexpr (kSpelling == kIds) return ids(heading);
    if constexpr (kSpelling == kNeeds) return needs(heading);
    if constexpr (kSpelling == kFlag) return flag(heading);
    if constexpr (kSpelling == kDuration) return duration(heading);
    if constexpr (kSpelling == kPieceTime) return piece_time(heading);
    if constexpr (kSpelling == kEfficiency)
      return read(with_value(heading), [](std::string_view text) { return efficiency_from(text); });
    if constexpr (kSpelling == kStart) return moment(heading, BareDate::kStart);
    if constexpr (kSpelling == kDeadline) return moment(heading, BareDate::kEnd);
    if constexpr (kSpelling == kQuantity) return number(heading, quantity_from);
    if constexpr (kSpelling == kWeight) return number(heading, weight_from);
    if constexpr (kSpelling == kCount) return count(heading, 1);
  }
  std::optional<int> count(const Heading* heading, int least) const;

 private:
  static void check_for_errors(Cell cell);
  /// Null for a dash, and with a warning for a word like "n/a".
  const Heading* with_value(const Heading* heading) const;
  std::string spelled(const Heading& heading, std::string_view shown, std::string_view stored) const;
  double milliseconds_in(std::string_view text, const Heading* heading, double pieces) const;
  DecimalMark mark_of(const Heading* heading) const;
  Unit unit_of(const Heading& heading) const;

  const Table* table_;
  std::size_t row_;
};

/// A sheet's rows without its titles, totals and repeated heads. It learns from them all how it writes decimals and
/// dates.
class Table {
 public:
  Table(const Grid& own_grid, Layout own_layout, TimeContext& time, FormerSpellings& spellings, Remarks& all_remarks);
  Table(const Table&) = delete;

  const Grid& grid;
  const Layout layout;
  Remarks& remarks;
  std::vector<TableRow> rows;
  std::vector<std::string> totals;  ///< The numbers of the rows that were taken for such.

 private:
  friend class TableRow;

  bool repeats_the_head(std::size_t row) const;
  bool is_total(std::size_t row) const;
  bool sums_up(std::size_t row, const Heading& heading) const;
  void warn_of_what_is_unread() const;
  void warn_of_rows_above_the_header() const;
  void learn_habits();
  void learn_of_times(const Heading& heading, bool others_have_units);

  TimeContext& time_;
  FormerSpellings& spellings_;
  DateOrder date_order_;
  DecimalMark mark_ = DecimalMark::kUsual;
  std::set<const Heading*> whole_days_;  ///< Dates that a program has written as midnights.
};

}  // namespace batsched

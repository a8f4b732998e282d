#pragma once

#include <optional>

#include "daemon/formats/csv.h"
#include "daemon/formats/csv_columns.h"
#include "daemon/formats/fields.h"
#include "scheduler/text/number.h"

namespace batsched {

/// A table of orders as a spreadsheet saved it. Finds the delimiter and the header, and learns from the whole
/// file how it writes decimals and dates. Everything throws InputError with the line and the column.
class Sheet {
 public:
  Sheet(std::string_view text, Reading& reading);

  const std::vector<CsvRow>& rows() const { return rows_; }
  std::string place(const CsvRow& row, const Column& column) const;

  /// Each gives nothing for an empty cell or a missing column.
  std::optional<std::string> id(const CsvRow& row, const Column& column) const;
  std::optional<std::vector<std::string>> ids(const CsvRow& row, const Column& column) const;
  std::optional<std::vector<Need>> needs(const CsvRow& row, const Column& column) const;
  std::optional<bool> flag(const CsvRow& row, const Column& column) const;
  std::optional<double> number(const CsvRow& row, const Column& column, double (*check)(const Json&)) const;
  std::optional<Time> duration(const CsvRow& row, const Column& column) const;
  std::optional<Moment> time(const CsvRow& row, const Column& column, BareDate bare) const;

  /// By the one of the above that suits the spelling.
  template <Spelling kSpelling>
  auto value(const CsvRow& row, const Column& column) const {
    using enum Spelling;
    if constexpr (kSpelling == kId || kSpelling == kName) return id(row, column);
    if constexpr (kSpelling == kIds) return ids(row, column);
    if constexpr (kSpelling == kNeeds) return needs(row, column);
    if constexpr (kSpelling == kFlag) return flag(row, column);
    if constexpr (kSpelling == kDuration) return duration(row, column);
    if constexpr (kSpelling == kStart) return time(row, column, BareDate::kStart);
    if constexpr (kSpelling == kDeadline) return time(row, column, BareDate::kEnd);
    if constexpr (kSpelling == kQuantity) return number(row, column, quantity_from);
    if constexpr (kSpelling == kWeight) return number(row, column, weight_from);
  }

 private:
  struct Heading {
    std::size_t index;
    std::string text;
    std::optional<double> unit;
  };

  void read_header(const CsvRow& header);
  void learn_habits(char delimiter);
  std::optional<double> unit_of(const Column& column) const;
  std::string_view cell(const CsvRow& row, const Column& column) const;
  template <class Read>
  auto read(const CsvRow& row, const Column& column, Read convert) const
      -> std::optional<decltype(convert(std::string_view()))>;

  Reading& reading_;
  std::vector<CsvRow> rows_;
  std::vector<std::optional<Heading>> headings_;  ///< By column.
  DecimalMark mark_ = DecimalMark::kUsual;
};

}  // namespace batsched

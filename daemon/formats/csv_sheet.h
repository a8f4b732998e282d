#pragma once

#include <array>
#include <optional>

#include "daemon/formats/csv.h"
#include "daemon/formats/fields.h"
#include "scheduler/text/number.h"

namespace batsched {

enum class Column {
  kOrder,
  kOperation,
  kMachine,
  kDuration,
  kCapability,
  kPerPiece,
  kFamily,
  kWaitAfter,
  kNoPause,
  kAnywhere,
  kAfter,
  kSpan,
  kProduct,
  kQuantity,
  kRelease,
  kDue,
  kWeight,
  kAfterOrders,
  kParallel,
  kRush,
};
constexpr std::size_t kColumnCount = 20;

/// A table of orders as a spreadsheet saved it. Finds the delimiter and the header, and learns from the whole
/// file how it writes decimals and dates. Everything throws InputError with the line and the column.
class Sheet {
 public:
  Sheet(std::string_view text, Reading& reading);

  const std::vector<CsvRow>& rows() const { return rows_; }
  std::string place(const CsvRow& row, Column column) const;

  /// Each gives nothing for an empty cell or a missing column.
  std::optional<std::string> id(const CsvRow& row, Column column) const;
  std::optional<std::vector<std::string>> ids(const CsvRow& row, Column column) const;
  std::optional<bool> flag(const CsvRow& row, Column column) const;
  std::optional<double> number(const CsvRow& row, Column column, double (*check)(const Json&)) const;
  std::optional<Time> duration(const CsvRow& row, Column column) const;
  std::optional<Moment> time(const CsvRow& row, Column column, BareDate bare) const;

 private:
  struct Heading {
    std::size_t index;
    std::string text;
    std::optional<double> unit;
  };

  void read_header(const CsvRow& header);
  void learn_habits(char delimiter);
  std::optional<double> unit_of(Column column) const;
  std::string_view cell(const CsvRow& row, Column column) const;
  template <class Read>
  auto read(const CsvRow& row, Column column, Read convert) const
      -> std::optional<decltype(convert(std::string_view()))>;

  Reading& reading_;
  std::vector<CsvRow> rows_;
  std::array<std::optional<Heading>, kColumnCount> headings_;
  DecimalMark mark_ = DecimalMark::kUsual;
};

}  // namespace batsched

#pragma once

#include <string>
#include <string_view>

#include "daemon/workbook/grid.h"

namespace batsched {

/// A workbook holds dates and times as numbers of days. Only the format in which it shows them tells them apart.
class NumberFormat {
 public:
  NumberFormat() = default;
  /// From a code such as "dd.mm.yyyy", "[h]:mm", "0000" or `0.0 "min"`.
  explicit NumberFormat(std::string_view code);
  static NumberFormat built_in(int id);

  /// Puts the cell's text into `text`. A workbook from an old Mac counts its days `from_1904`.
  CellKind show(double value, bool from_1904, std::string& text) const;
  /// A number with the literal text and zeros of the format: 17 in `"A-"0000` is A-0017. Empty if it adds nothing.
  std::string dress(double value) const;
  /// The same for text, by the format's `@`.
  std::string dress(std::string_view text) const;

 private:
  bool has_date_ = false;
  bool has_clock_ = false;
  int padded_to_ = 0;
  std::string time_unit_;
  /// Literal text, with kDigit or kDigitOrZero for each place of a whole number, and with kValue for all of a text.
  std::string number_pattern_;
  std::string text_pattern_;
};

/// Days since 1900, as a workbook counts them, on 1 January 1970.
constexpr int kDaysTo1970 = 25'569;

}  // namespace batsched

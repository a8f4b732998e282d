#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "daemon/formats/time_text.h"

namespace batsched {

/// What a heading's brackets, the row below it or a column beside it say of its values.
struct Unit {
  enum class Clock { kNone, kHoursMinutes, kMinutesSeconds };  ///< How "1:30" is meant.

  std::string text;            ///< As it was written.
  std::optional<double> time;  ///< In milliseconds.
  double per_pieces = 0;       ///< "min/100 pcs" gives 100.
  bool is_rate = false;        ///< "pcs/h".
  bool is_pieces = false;
  Clock clock = Clock::kNone;
  bool is_date_pattern = false;
  DateOrder date_order = DateOrder::kUnknown;

  bool tells_time() const { return time || clock != Clock::kNone; }
  bool is_known() const { return tells_time() || per_pieces > 0 || is_pieces || is_date_pattern; }
};

/// As `time_unit`, in all languages.
std::optional<double> time_unit_named(std::string_view name);
/// "min", "[h]", "in minutes", "min/pc", "Stk pro Stunde", "hh:mm", "dd/mm/yyyy".
Unit parse_unit(std::string_view text);
/// The unit of "All times in minutes" or "Times (h)".
std::optional<Unit> unit_in_title(std::string_view title);

}  // namespace batsched

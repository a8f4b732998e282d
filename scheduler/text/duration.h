#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "scheduler/text/number.h"

namespace batsched {

using Milliseconds = std::int64_t;

/// How many milliseconds "min", "h", "Hours" and the like are.
std::optional<double> time_unit(std::string_view name);

/// Reads "90", "12m", "1h30m", "1.5 h", "01:30:00", "PT12M" and "T#1h30m". A bare number counts in `unit`.
/// Throws BadValue for anything else, and for a negative one.
Milliseconds parse_duration(std::string_view text, double unit = 1000, DecimalMark mark = DecimalMark::kUsual);

/// The same, not rounded.
double parse_milliseconds(std::string_view text, double unit = 1000, DecimalMark mark = DecimalMark::kUsual);

/// To whole milliseconds from a second on, and to six digits below. Throws as the next.
double rounded_piece_time(double milliseconds);
/// Rounds, and throws BadValue if it is negative or would overflow.
Milliseconds whole_milliseconds(double milliseconds);

}  // namespace batsched

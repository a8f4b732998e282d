#pragma once

#include <compare>
#include <cstdint>

namespace batsched {

/// A moment (since the Unix epoch) or a duration, in milliseconds.
using Time = std::int64_t;

constexpr Time kSecond = 1000;
constexpr Time kMinute = 60 * kSecond;
constexpr Time kHour = 60 * kMinute;
constexpr Time kDay = 24 * kHour;
/// Later than any real time, and small enough that a few can be added without overflow.
constexpr Time kNever = Time{1} << 60;

/// Half open: work that ends at `from` does not touch it.
struct Interval {
  Time from = 0;
  Time to = 0;
  auto operator<=>(const Interval&) const = default;
};

constexpr double in_seconds(Time time) { return static_cast<double>(time) / kSecond; }

}  // namespace batsched

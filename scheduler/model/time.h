#pragma once

#include <compare>
#include <cstdint>

namespace batsched {

/// A length of time in milliseconds. The search counts from now, so there it also says when.
using Time = std::int64_t;

/// The milliseconds that one piece takes. Millions of pieces may make a lot, so it keeps its decimals.
using PieceTime = double;

constexpr Time kSecond = 1000;
constexpr Time kMinute = 60 * kSecond;
constexpr Time kHour = 60 * kMinute;
constexpr Time kDay = 24 * kHour;
/// Later than any real time, and small enough that a few can be added without overflow.
constexpr Time kNever = Time{1} << 60;

/// A point on one clock. Two are a Time apart, and neither adds to the other or mixes with another clock's.
template <class Clock>
class Point {
 public:
  constexpr Point() = default;
  constexpr explicit Point(Time since_origin) : since_origin_(since_origin) {}
  constexpr Time since_origin() const { return since_origin_; }

  constexpr auto operator<=>(const Point&) const = default;
  constexpr Point operator+(Time later) const { return Point(since_origin_ + later); }
  constexpr Point operator-(Time earlier) const { return Point(since_origin_ - earlier); }
  constexpr Time operator-(Point other) const { return since_origin_ - other.since_origin_; }
  constexpr Point& operator+=(Time later) { return *this = *this + later; }
  constexpr Point& operator-=(Time earlier) { return *this = *this - earlier; }

 private:
  Time since_origin_ = 0;
};

/// Since the Unix epoch.
using Moment = Point<struct UnixClock>;
/// How long the daemon has run in all, across restarts. No step of the wall clock disturbs it.
using Age = Point<struct RunningClock>;

constexpr Moment kEpoch;
constexpr Moment kLongAgo(-kNever);
constexpr Moment kEndOfTime(kNever);

/// Half open: work that ends at `from` does not touch it.
template <class When>
struct Between {
  When from{};
  When to{};
  auto operator<=>(const Between&) const = default;

  Time length() const { return to - from; }
};
using Period = Between<Moment>;
/// Counted from now.
using Interval = Between<Time>;

constexpr double in_seconds(Time time) { return static_cast<double>(time) / kSecond; }
constexpr double in_seconds(Moment moment) { return in_seconds(moment.since_origin()); }

}  // namespace batsched

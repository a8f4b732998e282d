#pragma once

#include <optional>

#include "scheduler/model/time.h"

namespace batsched {

/// The wall clock without its jumps ahead. After one it goes on by the daemon's running time, until the wall clock has
/// stayed ahead for a day.
class TrustedClock {
 public:
  /// A moment that had come by that age.
  TrustedClock(Moment wall, Age age) : origin_(origin_of(wall, age)) {}

  Moment look(Moment wall, Age age) {
    constexpr Time kDrift = kMinute;
    const Moment origin = origin_of(wall, age);
    if (origin > origin_ + kDrift && !ahead_since_) ahead_since_ = age;
    if (origin <= origin_ + kDrift || age - ahead_since_.value_or(age) > kDay) {
      origin_ = origin;
      ahead_since_.reset();
    }
    return origin_ + age.since_origin();
  }

 private:
  static Moment origin_of(Moment wall, Age age) { return wall - age.since_origin(); }

  Moment origin_;  ///< When the daemon would have begun, had it never stopped.
  std::optional<Age> ahead_since_;
};

}  // namespace batsched

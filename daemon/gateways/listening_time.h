#pragma once

#include <algorithm>

#include "scheduler/model/time.h"

namespace batsched {

/// One look at the deadlines of the gateways.
///
/// Only time in which we were listening counts towards a silence, or towards a condition that has to hold. Looks come
/// several times a second while the broker is connected. So a longer gap between two means that we were away or stuck,
/// or that the clock has jumped, and all deadlines move on by it.
struct Look {
  static constexpr Time kLongestGap = 2 * kSecond;

  Moment now;
  Time gap = 0;
  bool follows_gap = false;  ///< Also the first one after a start.

  /// Moves a deadline that was set `span` ahead, and says whether it has come.
  bool has_reached(Moment& deadline, Time span) const {
    // What the broker has kept for us comes first.
    if (follows_gap) deadline = std::max(deadline + gap, now + kLongestGap);
    deadline = std::min(deadline, now + std::max(span, kLongestGap));
    return deadline <= now;
  }

  static Look after(Moment last, Moment now) {
    const bool follows_gap = now < last || now - last > kLongestGap;
    return {now, follows_gap && last != kEpoch ? now - last : 0, follows_gap};
  }
};

}  // namespace batsched

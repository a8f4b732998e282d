#pragma once

#include "scheduler/model/time.h"

namespace batsched {

/// How calm replanning is. See `[plan]` in docs/settings.md.
struct Policy {
  Time settle = 10 * kSecond;
  Time freeze = 15 * kMinute;
  Time min_gain = kMinute;
  double move_cost = 0.1;  ///< In mean operation times.
  Time slide = kMinute;
  Time patience = 2 * kDay;  ///< 0 turns ageing off.
  bool rush = true;  ///< Whether a rush order lifts the freeze and, if it has no due date, counts as due at once.
  bool foresight = true;
  Time early = 0;               ///< 0 turns deferring off.
  std::size_t head_rows = 500;  ///< No setting; see planning/patch.h.

  bool operator==(const Policy&) const = default;
};

/// For a single plan: nothing is settled, and the cost is exactly the documented one.
constexpr Policy kOneShot{.freeze = 0, .min_gain = 0, .move_cost = 0, .patience = 0, .rush = false, .foresight = false};

}  // namespace batsched

#pragma once

#include "scheduler/timing/plan.h"
#include "scheduler/util/random.h"

namespace batsched {

/// A family of priority rules that holds the classic ones: most work remaining, and apparent tardiness cost
/// with setups. Times are in mean task durations.
struct DispatchRule {
  double slack_horizon = 4;  ///< How early a due date starts to matter.
  double lead_factor = 2;    ///< Remaining work takes this much longer than its own time.
  double short_first = 1;    ///< Preference for short tasks and short jobs.
  double setup_aversion = 2;
  double patience = 0;         ///< How long a machine may idle for a better task.
  double booking_ahead = 0.5;  ///< How far ahead people and tools may be booked.
  double thrift = 4;           ///< In choosing a machine: the weight of its time against its queue.
  double feeding = 0;          ///< Preference for tasks whose next machine is running dry.
  double noise = 0;

  static DispatchRule random(Random& random);
  DispatchRule varied(Random& random) const;
};

/// Plays the shop forward once, letting each machine that falls free choose by the rule. O(n log n).
Plan dispatch(const Problem& problem, const Scale& scale, const DispatchRule& rule, Random& random);

}  // namespace batsched

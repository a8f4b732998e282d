#pragma once

#include "scheduler/shop/simulation/floor.h"

namespace batsched {

enum class Rule { kFifo, kSpt, kEdd, kAtc };

/// For ATC, the apparent tardiness cost with setups (Vepsalainen and Morton 1987; Lee, Bhaskaran and Pinedo 1997).
struct RuleSettings {
  Rule rule = Rule::kFifo;
  double slack_scale = 3;  ///< In mean operation times.
  double setup_scale = 1;  ///< In mean setup times.
  double lead_factor = 2;  ///< Remaining work takes this much longer than its own time.
};

/// Gives each free machine the waiting operation that the rule likes best, if what that needs is free, and
/// fills an oven in the same sequence.
void dispatch_by_rule(Floor& floor, const RuleSettings& settings, Moment now);

}  // namespace batsched

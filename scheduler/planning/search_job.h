#pragma once

#include <memory>
#include <vector>

#include "scheduler/planning/positions.h"
#include "scheduler/search/search.h"

namespace batsched {

/// What a search hands back to the Planner, which may have moved on meanwhile.
struct FoundPlans {
  std::vector<KeyedPlan> bats;  ///< The best first.
  Cost cost;
  Cost bound;
  bool improved = false;  ///< On the plan that the job began from.
};

/// All that a search needs, shared with nothing that changes: it can run on any thread.
struct SearchJob {
  std::shared_ptr<const KeyedProblem> keyed;
  Plan carried;
  std::shared_ptr<const std::vector<KeyedPlan>> bats;

  /// Warm from the current plan and the earlier bats; cold from nothing.
  FoundPlans run(const SearchOptions& options, bool warm = true) const;
};

}  // namespace batsched

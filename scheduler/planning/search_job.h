#pragma once

#include <memory>
#include <vector>

#include "scheduler/planning/hints.h"
#include "scheduler/search/search.h"

namespace batsched {

/// What a search hands back to the Planner, which may have moved on meanwhile.
struct Findings {
  std::vector<Sketch> bats;  ///< The best first.
  Cost cost;
  Cost bound;
  bool improved = false;  ///< On the plan that the job began from.
};

/// All that a search needs, shared with nothing that changes: it can run on any thread.
struct SearchJob {
  std::shared_ptr<const KeyedProblem> keyed;
  Plan standing;
  std::shared_ptr<const std::vector<Sketch>> bats;

  /// Warm from the standing plan and the earlier bats; cold from nothing.
  Findings run(const SearchOptions& options, bool warm = true) const;
};

}  // namespace batsched

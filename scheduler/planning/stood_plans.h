#pragma once

#include <memory>
#include <optional>

#include "scheduler/planning/positions.h"
#include "scheduler/planning/structural_change.h"

namespace batsched {

/// A plan as it stood when an interruption began.
struct StoodPlan {
  std::shared_ptr<const Schedule> schedule;
  std::shared_ptr<const std::vector<KeyedPlan>> bats;
  Moment until;
  bool searched = false;        ///< The search that its news called for had ended.
  Interruptions interruptions;  ///< Those that it knew.
  bool outdated = false;        ///< More has changed since than what is taken back.
};

/// The end that an order was quoted. It binds the search until the next order is placed.
struct Promise {
  std::string order;
  Moment end;
};

/// What a Planner needs beside its schedule, to go on after a restart as if there had been none.
struct PlanMemory {
  std::vector<StoodPlan> stood;
  std::optional<Promise> promise;
};

/// Keeps the plans that stood before the last few interruptions.
class StoodPlans {
 public:
  explicit StoodPlans(std::vector<StoodPlan> plans = {}) : plans_(std::move(plans)) {}
  const std::vector<StoodPlan>& all() const { return plans_; }

  /// Gives the plan to go back to, if the upheaval takes an interruption back. `present` is the one before it.
  std::optional<StoodPlan> note(const StructuralChange& upheaval, StoodPlan present);

 private:
  std::optional<StoodPlan> take(const StructuralChange& upheaval);

  std::vector<StoodPlan> plans_;  ///< The oldest first.
};

/// Whether all work that has begun since was next on its machine in that schedule.
bool floor_has_kept_to(const Schedule& schedule, const Plant& plant);

}  // namespace batsched

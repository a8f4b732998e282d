#pragma once

#include <string>
#include <vector>

#include "scheduler/events/event.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

namespace batsched {

/// What a planner's change is about.
struct Cause {
  enum class Kind { kMachine, kResource, kOrder, kOther };
  Kind kind = Kind::kOther;
  std::string id;
};

/// A breakdown, a hold and the floor's reports are `kOther`: they tell what is so, and nobody can think again.
Cause cause_of(const Event& event, const Outcome& outcome);

/// For each cause, a warning of the work that had a place `before` and has none `after`; empty if it strands none.
std::vector<std::string> dropped_by(const std::vector<Cause>& causes, const Plant& plant, const Schedule& before,
                                    const Schedule& after);

}  // namespace batsched

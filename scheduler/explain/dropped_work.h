#pragma once

#include <string>
#include <vector>

#include "scheduler/events/event.h"
#include "scheduler/events/outcome.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

namespace batsched {

/// What a change of a definition is about: "machine M1", "resource Anna" or "order A".
using Cause = std::string;

/// Empty for a breakdown, a hold or a report from the floor: they tell what is so, and nobody can think again.
Cause cause_of(const Event& event, const Outcome& outcome);

/// For each cause, a warning of the work that had a place `before` and has none `after`; empty if there is none.
std::vector<std::string> dropped_by(const std::vector<Cause>& causes, const Plant& plant, const Schedule& before,
                                    const Schedule& after);

}  // namespace batsched

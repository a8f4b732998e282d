#pragma once

#include "scheduler/model/plant.h"

// Which runs say how long their work takes. Those that pass may still turn out to be outliers; see samples.h.
namespace batsched {

/// For `Run::doubtful`, as the run is entered: what went on round it may have shaped its time.
bool is_in_doubt(const Plant& plant, const OrderState& order, const Operation& operation, const Run& run);
/// Likewise: it is rework, or goes on from a run that left no count.
inline bool follows_unknown_work(const Run& before) {
  return before.number > 0 && (before.finished || before.pieces.both() == 0);
}

bool is_valid(const Run& run);

}  // namespace batsched

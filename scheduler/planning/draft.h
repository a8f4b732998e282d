#pragma once

#include "scheduler/planning/planner.h"

// How a large schedule gets a whole new plan without keeping events waiting.
//
// No event needs what a search has found, the sliding of times, or the whole repair that follows a patch. So
// another thread does those, with copies of the plant and the planner, while the real ones go on taking events. The
// Planner then adopts the draft, and patches in the news that has come meanwhile. If that news has needed a whole
// repair, or needs one now, the draft is too late.
namespace batsched {

struct Draft {
  /// Any thread may call it, once.
  void work_out();
  bool is_search() const { return cause.empty(); }

  Plant plant;
  Planner planner;
  Moment now;
  std::string cause;  ///< Of the repair. Empty for what a search has found.
  bool is_revised = false;
  std::string fault;  ///< If its plan has failed the feasibility check.
};

}  // namespace batsched

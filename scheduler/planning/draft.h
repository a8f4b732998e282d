#pragma once

#include "scheduler/planning/planner.h"

// How a search's plans become a revision of a large schedule, without keeping events waiting.
//
// To carry a plan to the present and check it costs as much as a whole repair. So another thread does that, with copies
// of the plant and the planner, while the real ones go on taking events. The Planner then adopts the draft, and patches
// in the reports that have come meanwhile. After any other news, the draft is too late and must be made again.
namespace batsched {

struct Draft {
  /// Any thread may call it, once.
  void work_out();

  Plant plant;
  Planner planner;
  Moment now;
  bool gains = false;
  std::string fault;  ///< If its plan has failed the feasibility check.
};

}  // namespace batsched

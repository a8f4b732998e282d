#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scheduler/events/shop.h"
#include "scheduler/planning/planner.h"

namespace batsched {

struct WhatIf {
  struct Totals {
    int orders_late = 0;
    double weighted_tardiness = 0;
    Time makespan = 0;
    int unscheduled = 0;  ///< Operations.
  };
  /// An order that ends otherwise. It has no entry where it is not open.
  struct Shift {
    std::string order;
    std::optional<PlannedOrder> before;
    std::optional<PlannedOrder> after;
  };

  std::string obstacle;  ///< Why there is no answer, if so.
  Totals before;
  Totals after;
  std::vector<Shift> orders;
  std::vector<Shift> redated;  ///< They end as before, but a new due date makes them more or less late.
  std::vector<std::string> warnings;
  KeptPlan preview;  ///< For `PlanHistory::keep`, once it has its key. With no answer it has no schedule.
};

/// Plays events through on copies, as the daemon would take them now. It can run on any thread. `budget` is called as
/// each search begins. If one of the events would not be applied, there is no answer: it would be to another question.
WhatIf what_if(Shop shop, Planner planner, std::vector<Event> events, Moment now, SearchOptions options,
               const std::function<Budget()>& budget);

}  // namespace batsched

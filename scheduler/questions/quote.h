#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scheduler/events/event.h"
#include "scheduler/events/shop.h"
#include "scheduler/learning/safe_end.h"
#include "scheduler/planning/planner.h"

namespace batsched {

struct Quote {
  struct Delay {
    std::string order;
    Moment end;
    Time tardiness = 0;
    Time delay = 0;  ///< How much later than it is planned now.
  };

  std::optional<Moment> end;
  SafeEnd safe;
  std::string obstacle;  ///< Why there is no end, if so.
  std::vector<Delay> delays;
  std::optional<KeptPlan> kept;  ///< For `PlanHistory::keep`, if it has an end.
};

/// Plays an `order.quote` through on copies, as if it had been an `order.set`; see `Shop::copy_for`. It can run on any
/// thread. `budget` is called as the search begins. A question that the planner has kept needs none.
Quote quote(Shop shop, Planner planner, const Order& order, Moment now, SearchOptions options,
            const std::function<Budget()>& budget);

}  // namespace batsched

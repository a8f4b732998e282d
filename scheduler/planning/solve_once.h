#pragma once

#include <functional>

#include "scheduler/planning/planner.h"

namespace batsched {

struct Solution {
  Schedule schedule;
  Cost bound;
  std::int64_t iterations = 0;
};

/// One checked plan for a plant, with no regard for calm. `budget` is called as the search begins.
Solution solve_once(const Plant& plant, Moment now, SearchOptions options, const std::function<Budget()>& budget);

}  // namespace batsched

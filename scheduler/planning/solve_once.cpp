#include "scheduler/planning/solve_once.h"

#include "scheduler/compile/checked_schedule.h"

namespace batsched {

Solution solve_once(const Plant& plant, Moment now, SearchOptions options, const std::function<Budget()>& budget) {
  auto [snapshot, first] = Planner(kOneShot).first_plan(plant, now);
  options.budget = budget();
  // The paper's algorithms start from chance alone, as they do in the paper.
  std::vector<Plan> warm;
  if (options.algorithm == Algorithm::kBat) warm.push_back(first);
  const SearchResult result = search(snapshot.keyed->problem, options, std::move(warm));
  const bool past_calendars = result.best().cost.makespan > static_cast<double>(snapshot.horizon) &&
                              first.cost.makespan < result.best().cost.makespan;
  Schedule schedule = checked_schedule(plant, snapshot, past_calendars ? first : result.best());
  schedule.revision = 1;
  schedule.cause = "solve";
  return {std::move(schedule), result.bound, result.iterations};
}

}  // namespace batsched

#include "scheduler/planning/search_job.h"

#include "scheduler/planning/carry.h"

namespace batsched {

FoundPlans SearchJob::run(const SearchOptions& options, bool warm) const {
  constexpr int kBatsKept = 6;
  // In a large crewed shop, carrying a bat costs more time and memory than it brings.
  constexpr int kMostCrewedTasksKept = 20'000;
  const std::size_t kept = keyed->problem.crewed
                               ? std::clamp(kMostCrewedTasksKept / std::max(1, keyed->problem.size()), 1, kBatsKept)
                               : kBatsKept;
  std::vector<Plan> plans;
  if (warm) plans.push_back(carried);
  if (warm && bats) {
    for (const KeyedPlan& bat : *bats) {
      if (options.budget.stop.stop_requested()) break;
      Plan plan = carry(keyed->problem, positions_from(*keyed, bat, carried), Entry::kAtOnce);
      if (plan.cost != carried.cost) plans.push_back(std::move(plan));
    }
  }
  const SearchResult result = search(keyed->problem, options, std::move(plans));
  FoundPlans found{{}, result.best().cost, result.bound, result.best().cost < carried.cost};
  for (std::size_t bat = 0; bat < std::min(kept, result.plans.size()); ++bat) {
    found.bats.push_back(keyed_plan_of(*keyed, result.plans[bat]));
  }
  return found;
}

}  // namespace batsched

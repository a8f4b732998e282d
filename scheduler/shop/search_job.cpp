#include "scheduler/shop/search_job.h"

namespace batsched {

Findings SearchJob::run(const SearchOptions& options, bool warm) const {
  constexpr std::size_t kBatsKept = 6;
  std::vector<Plan> plans;
  if (warm) plans.push_back(standing);
  if (warm && bats) {
    for (const Sketch& bat : *bats) {
      if (options.budget.stop.stop_requested()) break;
      Plan plan = carry(keyed->problem, hints_from(*keyed, bat, standing), Entry::kAtOnce);
      if (plan.cost != standing.cost) plans.push_back(std::move(plan));
    }
  }
  const SearchResult result = search(keyed->problem, options, std::move(plans));
  Findings findings{{}, result.best().cost, result.bound, result.best().cost < standing.cost};
  for (std::size_t bat = 0; bat < std::min(kBatsKept, result.plans.size()); ++bat) {
    findings.bats.push_back(sketch_of(*keyed, result.plans[bat]));
  }
  return findings;
}

}  // namespace batsched

#include "scheduler/search/bat/bat.h"

#include "scheduler/search/bat/order_hunt.h"
#include "scheduler/search/bat/path_hunt.h"

namespace batsched {
namespace {

// Shares of the budget at which each phase ends.
constexpr double kAmpleCrewsEnd = 0.12;
constexpr double kTardinessEnds = 0.96;
constexpr double kMakespanEnds = 0.98;

template <class Hunt>
void hunt_tardiness(Colony& colony, Hunt hunt) {
  while (colony.used() < kTardinessEnds && !colony.is_on_time()) hunt.round();
}

void hunt_makespan(Colony& colony) {
  PathHunt hunt(colony, Goal::kMakespan, kMakespanEnds);
  while (colony.used() < kMakespanEnds && !meets(colony.best().cost, colony.bound)) hunt.round();
}

SearchResult run_colony(const Problem& problem, const SearchOptions& options, std::vector<Plan> warm) {
  Colony colony(problem, options);
  colony.hatch(std::move(warm));
  if (problem.frozen.size() == problem.tasks.size()) return std::move(colony).result();
  if (colony.scale.size_share < 1) {
    hunt_tardiness(colony, PathHunt(colony, Goal::kTardiness, kTardinessEnds));
  } else if (!colony.is_on_time()) {
    hunt_tardiness(colony, OrderHunt(colony, kTardinessEnds));
    colony.keep_best_bats(colony.bats.size());
  }
  colony.is_on_time() ? hunt_makespan(colony) : colony.polish(Goal::kMakespan, kMakespanEnds);
  colony.polish(Goal::kCompletion, 1);
  return std::move(colony).result();
}

/// Where a crew is shared, its packing hides from a walk what the machines' sequence costs. So the first bats come from
/// the shop as it would be with people to spare.
void add_bats_of_ample_crews(const Problem& problem, SearchOptions options, std::vector<Plan>& warm) {
  Problem ample = problem;
  ample.crewed = false;
  ample.crews = {};
  for (Task& task : ample.tasks) task.modes.clear();
  Budget& budget = options.budget;
  budget.iterations = static_cast<std::int64_t>(std::ceil(kAmpleCrewsEnd * static_cast<double>(budget.iterations)));
  if (budget.clock) budget.clock = [whole = budget.clock] { return whole() / kAmpleCrewsEnd; };
  options.on_progress = nullptr;
  for (Plan& plan : run_colony(ample, options, {}).plans) evaluate(problem, warm.emplace_back(std::move(plan)));
}

}  // namespace

SearchResult fly_bats(const Problem& problem, const SearchOptions& options, std::vector<Plan> warm) {
  if (const auto relay = Relay::of(problem); relay && relay->shares_a_crew())
    add_bats_of_ample_crews(problem, options, warm);
  return run_colony(problem, options, std::move(warm));
}

}  // namespace batsched

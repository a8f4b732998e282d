#include "scheduler/search/bat/bat.h"

#include "scheduler/search/bat/makespan_phase.h"
#include "scheduler/search/bat/tardiness_phase.h"

namespace batsched {
namespace {

// Shares of the budget at which each phase ends.
constexpr double kAmpleCrewsEnd = 0.12;
constexpr double kTardinessEnds = 0.96;
constexpr double kMakespanEnds = 0.98;

template <class SearchPhase>
void run_tardiness_phase(Population& population, SearchPhase phase) {
  while (population.used() < kTardinessEnds && !population.is_on_time()) phase.round();
}

void run_makespan_phase(Population& population) {
  MakespanPhase phase(population, Goal::kMakespan, kMakespanEnds);
  while (population.used() < kMakespanEnds && !meets(population.best().cost, population.bound)) phase.round();
}

SearchResult run_population(const Problem& problem, const SearchOptions& options, std::vector<Plan> warm) {
  Population population(problem, options);
  population.initialize(std::move(warm));
  if (problem.frozen.size() == problem.tasks.size()) return std::move(population).result();
  if (population.scale.size_share < 1) {
    run_tardiness_phase(population, MakespanPhase(population, Goal::kTardiness, kTardinessEnds));
  } else if (!population.is_on_time()) {
    run_tardiness_phase(population, TardinessPhase(population, kTardinessEnds));
    population.keep_best_bats(population.bats.size());
  }
  population.is_on_time() ? run_makespan_phase(population) : population.polish(Goal::kMakespan, kMakespanEnds);
  population.polish(Goal::kCompletion, 1);
  return std::move(population).result();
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
  for (Plan& plan : run_population(ample, options, {}).plans) evaluate(problem, warm.emplace_back(std::move(plan)));
}

}  // namespace

SearchResult fly_bats(const Problem& problem, const SearchOptions& options, std::vector<Plan> warm) {
  if (const auto shop = DualResourceShop::of(problem); shop && shop->shares_a_crew())
    add_bats_of_ample_crews(problem, options, warm);
  return run_population(problem, options, std::move(warm));
}

}  // namespace batsched

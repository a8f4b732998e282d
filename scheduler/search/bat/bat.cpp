#include "scheduler/search/bat/bat.h"

#include "scheduler/search/bat/makespan_phase.h"
#include "scheduler/search/bat/race.h"
#include "scheduler/search/bat/tardiness_phase.h"

namespace batsched {
namespace {

// Shares of the budget at which each phase ends.
constexpr double kTardinessEnds = 0.96;
constexpr double kMakespanEnds = 0.98;
constexpr double kAmpleCrewsShare = 0.12;

/// Where a crew is shared, its packing hides from a walk what the machines' sequence costs. So some bats come from the
/// shop as it would be with people to spare.
void add_bats_of_ample_crews(Population& population) {
  Problem ample = population.problem;
  ample.crewed = false;
  ample.crews = {};
  for (Task& task : ample.tasks) task.modes.clear();
  SearchOptions options = population.options;
  options.on_progress = nullptr;
  Budget& budget = options.budget;
  budget.iterations = static_cast<std::int64_t>(std::ceil(kAmpleCrewsShare * static_cast<double>(budget.iterations)));
  if (budget.clock)
    budget.clock = [whole = budget.clock, began = budget.clock()] { return (whole() - began) / kAmpleCrewsShare; };
  population.adopt(fly_bats(ample, options, {}).plans, budget.iterations);
}

template <class SearchPhase>
void run_phases(Population& population, Goal goal, double until) {
  bool has_tried_ample = false;
  race_and_run(population, goal, until, [&](Walk walk, double end) {
    if (walk == Walk::kWindow && !std::exchange(has_tried_ample, true) &&
        DualResourceShop(population.problem).shares_a_crew())
      add_bats_of_ample_crews(population);
    SearchPhase phase(population, walk, end);
    while (population.used() < end && !population.has_reached(goal)) phase.round();
    population.keep_best_bats(population.bats.size());
  });
}

}  // namespace

SearchResult fly_bats(const Problem& problem, const SearchOptions& options, std::vector<Plan> warm) {
  Population population(problem, options);
  population.initialize(std::move(warm));
  if (problem.frozen.size() == problem.tasks.size()) return std::move(population).result();
  run_phases<TardinessPhase>(population, Goal::kTardiness, kTardinessEnds);
  if (population.has_reached(Goal::kTardiness)) {
    run_phases<MakespanPhase>(population, Goal::kMakespan, kMakespanEnds);
  } else {
    population.tidy_up(Goal::kMakespan, kMakespanEnds);
  }
  population.tidy_up(Goal::kCompletion, 1);
  return std::move(population).result();
}

}  // namespace batsched

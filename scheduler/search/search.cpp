#include "scheduler/search/search.h"

#include "scheduler/search/bat/bat.h"
#include "scheduler/search/lower_bound.h"
#include "scheduler/search/paper/algorithms.h"
#include "scheduler/util/thread_team.h"

namespace batsched {
namespace {

void run_paper_algorithm(Algorithm algorithm, paper::Run& run) {
  switch (algorithm) {
    case Algorithm::kBatPaper: return paper::bat_algorithm(run, paper::kFallingInertia);
    case Algorithm::kBatStandard: return paper::bat_algorithm(run, paper::kFixedInertia);
    case Algorithm::kGenetic: return paper::genetic_algorithm(run);
    default: return paper::particle_swarm(run);
  }
}

/// The paper's algorithms are sequential, so each thread runs its own and the best wins.
SearchResult run_side_by_side(const Problem& problem, const SearchOptions& options, std::vector<Plan> warm) {
  SearchResult result{{}, lower_bound(problem)};
  std::vector<paper::Run> runs;
  Random seeds(options.seed);
  runs.reserve(options.threads);
  for (int thread = 0; thread < options.threads; ++thread)
    runs.emplace_back(problem, options.budget, result.bound, seeds.next(), warm);
  runs.front().on_progress = options.on_progress;
  ThreadTeam(options.threads).run([&](int thread) { run_paper_algorithm(options.algorithm, runs[thread]); });
  result.plans = std::move(warm);
  for (paper::Run& run : runs) {
    result.plans.push_back(run.best_plan());
    result.iterations += run.evaluations();
  }
  std::stable_sort(result.plans.begin(), result.plans.end(),
                   [](const Plan& a, const Plan& b) { return a.cost < b.cost; });
  return result;
}

}  // namespace

std::optional<Algorithm> algorithm_named(std::string_view name) {
  const auto* found = std::find(kAlgorithmNames.begin(), kAlgorithmNames.end(), name);
  if (found == kAlgorithmNames.end()) return std::nullopt;
  return static_cast<Algorithm>(found - kAlgorithmNames.begin());
}

SearchResult search(const Problem& problem, const SearchOptions& options, std::vector<Plan> warm) {
  if (problem.tasks.empty()) {
    Plan nothing;
    evaluate(problem, nothing);
    return {{nothing}, nothing.cost};
  }
  if (options.algorithm == Algorithm::kBat) return fly_bats(problem, options, std::move(warm));
  return run_side_by_side(problem, options, std::move(warm));
}

}  // namespace batsched

#include "scheduler/search/paper/algorithms.h"
#include "scheduler/search/tune.h"

namespace batsched::paper {

/// Generational, with binary tournaments and the best always kept.
void genetic_algorithm(Run& run) {
  const auto kPopulation = static_cast<std::size_t>(P(GN, 100));
  const double kCrossoverRate = P(GC, 0.8);
  const double kMutationRate = P(GM, 0.6);
  const std::vector<double> even(run.problem.size(), 0.5);
  std::vector<Genome> population = run.first_population(kPopulation);
  const auto tournament = [&]() -> const Genome& {
    const Genome& first = run.random.pick(population);
    const Genome& second = run.random.pick(population);
    return first.cost <= second.cost ? first : second;
  };
  while (!run.over()) {
    std::vector<Genome> children{run.best()};
    while (children.size() < kPopulation && !run.over()) {
      Genome child = tournament();
      if (run.random.chance(kCrossoverRate)) child = crossover(run.problem, child, tournament(), even, run.random);
      if (run.random.chance(kMutationRate)) mutate(run.problem, child, run.random);
      run.evaluate(child);
      children.push_back(std::move(child));
    }
    population = std::move(children);
  }
}

}  // namespace batsched::paper

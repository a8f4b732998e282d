#include "scheduler/search/paper/algorithms.h"

namespace batsched::paper {

/// Generational, with binary tournaments and the best always kept.
void genetic_algorithm(Run& run) {
  constexpr std::size_t kPopulation = 100;
  constexpr double kCrossoverRate = 0.8;
  constexpr double kMutationRate = 0.6;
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

#include "scheduler/search/paper/algorithms.h"

namespace batsched::paper {

/// Discrete: inertia is a mutation, and the pulls of a particle's own best and of the swarm's are crossovers.
void particle_swarm(Run& run) {
  constexpr std::size_t kParticles = 50;
  constexpr double kInertia = 0.9;
  constexpr double kOwnPull = 0.6;
  constexpr double kSwarmPull = 0.1;
  const std::vector<double> even(run.problem.size(), 0.5);
  std::vector<Genome> particles = run.first_population(kParticles);
  std::vector<Genome> own_best = particles;
  for (std::size_t index = 0; !run.over(); index = (index + 1) % particles.size()) {
    Genome& particle = particles[index];
    if (run.random.chance(kInertia)) mutate(run.problem, particle, run.random);
    if (run.random.chance(kOwnPull)) particle = crossover(run.problem, particle, own_best[index], even, run.random);
    if (run.random.chance(kSwarmPull)) particle = crossover(run.problem, particle, run.best(), even, run.random);
    run.evaluate(particle);
    if (particle.cost <= own_best[index].cost) own_best[index] = particle;
  }
}

}  // namespace batsched::paper

#include "scheduler/search/paper/algorithms.h"

namespace batsched::paper {
namespace {

constexpr std::size_t kBats = 30;
constexpr std::size_t kBestBats = 10;
constexpr double kMaxFrequency = 0.2;
constexpr double kAlpha = 0.99;
constexpr double kGamma = 0.1;
constexpr double kPulseRate = 0.5;
constexpr double kWidestWalk = 6;

struct PaperBat {
  Genome position;
  std::vector<double> velocity;  ///< By task: how strongly its genes are drawn to the best bat's.
  double loudness = 1;
  double pulse_rate = 0;
};

/// Equations 2, 9 and 4. A task's distance from the best is 1 where one of its genes differs, else 0.
Genome fly(Run& run, PaperBat& bat, double inertia) {
  const double frequency = run.random.uniform(0, kMaxFrequency);
  const Genome& best = run.best();
  for (std::size_t task = 0; task < bat.velocity.size(); ++task) {
    const bool apart =
        bat.position.machines[task] != best.machines[task] || bat.position.sequence[task] != best.sequence[task];
    bat.velocity[task] = inertia * bat.velocity[task] + (apart ? frequency : 0);
  }
  Genome next = crossover(run.problem, bat.position, best, bat.velocity, run.random);
  mutate(run.problem, next, run.random);
  return next;
}

/// Equation 5.
Genome walk_round(Run& run, Genome genome, double mean_loudness) {
  const int steps = 1 + static_cast<int>(run.random.uniform() * mean_loudness * kWidestWalk);
  for (int step = 0; step < steps; ++step) mutate(run.problem, genome, run.random);
  return genome;
}

}  // namespace

void bat_algorithm(Run& run, Inertia inertia) {
  std::vector<PaperBat> bats;
  for (Genome& genome : run.first_population(kBats))
    bats.push_back({std::move(genome), std::vector<double>(run.problem.size())});
  for (int step = 1; !run.over(); ++step) {
    std::stable_sort(bats.begin(), bats.end(),
                     [](const PaperBat& a, const PaperBat& b) { return a.position.cost < b.position.cost; });
    double mean_loudness = 0;
    for (const PaperBat& bat : bats) mean_loudness += bat.loudness / static_cast<double>(bats.size());
    for (auto bat = bats.begin(); bat != bats.end() && !run.over(); ++bat) {
      Genome next = fly(run, *bat, inertia.first + (inertia.last - inertia.first) * run.progress());
      if (run.random.uniform() > bat->pulse_rate) {
        next = walk_round(run, bats[run.random.below(std::min(kBestBats, bats.size()))].position, mean_loudness);
      }
      run.evaluate(next);
      if (next.cost > bat->position.cost || run.random.uniform() >= bat->loudness) continue;
      if (next.cost < bat->position.cost) bat->loudness *= kAlpha;
      bat->pulse_rate = kPulseRate * (1 - std::exp(-kGamma * step));
      bat->position = std::move(next);
    }
  }
}

}  // namespace batsched::paper

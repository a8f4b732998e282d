#pragma once

#include <functional>

#include "scheduler/search/paper/encoding.h"
#include "scheduler/search/search.h"

namespace batsched::paper {

/// What the paper's algorithms share: the decoder, the count of evaluations, and the best genome so far.
class Run {
 public:
  Run(const Problem& problem, const Budget& budget, const Cost& bound, std::uint64_t seed,
      const std::vector<Plan>& warm)
      : problem(problem), random(seed), budget_(budget), bound_(bound), decoder_(problem) {
    for (const Plan& plan : warm) warm_.push_back(encode(problem, plan));
  }

  /// The warm genomes, then random ones; fewer if the budget ends first, but at least one.
  std::vector<Genome> first_population(std::size_t size) {
    std::vector<Genome> population;
    while (population.empty() || (population.size() < size && !over())) {
      population.push_back(population.size() < warm_.size() ? warm_[population.size()]
                                                            : random_genome(problem, random));
      evaluate(population.back());
    }
    return population;
  }

  void evaluate(Genome& genome) {
    genome.cost = decoder_.decode(genome).cost;
    progress_ = budget_.used(++evaluations_);
    if (genome.cost >= best_.cost) return;
    best_ = genome;
    if (on_progress) on_progress(best_.cost);
  }

  /// The share of the budget that is used: the paper's t / T.
  double progress() const { return progress_; }
  bool over() const { return progress_ >= 1 || meets(best_.cost, bound_); }
  std::int64_t evaluations() const { return evaluations_; }
  const Genome& best() const { return best_; }

  Plan best_plan() {
    Plan plan = decoder_.decode(best_);
    batsched::evaluate(problem, plan);
    return plan;
  }

  const Problem& problem;
  Random random;
  std::function<void(const Cost&)> on_progress;

 private:
  const Budget& budget_;
  Cost bound_;
  Decoder decoder_;
  std::vector<Genome> warm_;
  Genome best_;
  std::int64_t evaluations_ = 0;
  double progress_ = 0;
};

}  // namespace batsched::paper

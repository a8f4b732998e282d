#pragma once

#include <optional>

#include "scheduler/search/walks/annealing_walk.h"
#include "scheduler/search/walks/sequence_walk.h"
#include "scheduler/search/walks/tabu_walk.h"
#include "scheduler/search/walks/window_walk.h"

namespace batsched {

/// The part of Cost that a walk works on; what ranks above it must not grow.
enum class Goal { kTardiness, kMakespan, kCompletion };

/// One thread's walks. Chooses the walk, its length and its heat.
class Walker {
 public:
  Walker(const Problem& problem, const Scale& scale, const Cost& bound, std::uint64_t seed);
  Walker(const Walker&) = delete;
  Walker& operator=(const Walker&) = delete;

  /// One critical path tells the whole makespan only if no calendar, due date or settled work bends it.
  bool walks_by_tabu(Goal goal) const;
  std::int64_t natural_length(Goal goal) const;

  /// The louder, up to 1, the farther it strays from `plan`. `best` is the population's.
  void walk(Plan& plan, Goal goal, double loudness, const Cost& best, WalkBudget& budget);

  Random& random() { return random_; }

 private:
  double smallness() const;
  Objective objective_for(Goal goal, const Cost& best);
  Cooling cooling_for(Goal goal, const Objective& objective, double loudness) const;

  const Problem& problem_;
  const Scale& scale_;
  Cost bound_;
  Random random_;
  std::optional<Graph> graph_;
  std::optional<DualResourceShop> dual_;
  std::optional<WindowWalk> window_walk_;
  std::optional<TabuWalk> tabu_;
  std::optional<AnnealingWalk> annealing_;
  std::optional<SequenceWalk> sequence_;
};

}  // namespace batsched

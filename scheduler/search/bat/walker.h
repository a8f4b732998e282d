#pragma once

#include <optional>

#include "scheduler/search/rough_cuts/window_walk.h"
#include "scheduler/search/walks/annealing_walk.h"
#include "scheduler/search/walks/tabu_walk.h"

namespace batsched {

/// The part of Cost that a walk works on; what ranks above it must not grow.
enum class Goal { kTardiness, kMakespan, kCompletion };

/// Each takes any shop. All but the first two work on a rough cut of it, and their plans are timed exactly afterwards.
enum class Walk { kTabu, kAnnealing, kBlocks, kInsertion, kPasses, kWindow };
constexpr bool is_rough_cut(Walk walk) { return walk != Walk::kTabu && walk != Walk::kAnnealing; }

/// One thread's walks. Chooses their lengths, energies and heats.
class Walker {
 public:
  Walker(const Problem& problem, const Scale& scale, const Cost& bound, std::uint64_t seed);
  Walker(const Walker&) = delete;
  Walker& operator=(const Walker&) = delete;

  /// Those that work on the goal, and have room for the shop.
  std::vector<Walk> walks_for(Goal goal) const;
  std::int64_t natural_length(Walk walk, Goal goal, const Cost& best) const;

  /// The louder, up to 1, the farther it strays from `plan`. `best` is the population's.
  void walk(Walk walk, Plan& plan, Goal goal, double loudness, const Cost& best, WalkBudget& budget);

  Random& random() { return random_; }

 private:
  void anneal(Plan& plan, Goal goal, double loudness, const Cost& best, WalkBudget& budget);
  double smallness() const;
  double stake(const Cost& best) const;
  Objective objective_for(Goal goal, const Cost& best);
  Cooling cooling_for(Goal goal, const Objective& objective) const;
  Graph& graph() { return graph_ ? *graph_ : graph_.emplace(problem_); }

  const Problem& problem_;
  const Scale& scale_;
  Cost bound_;
  Random random_;
  std::optional<Graph> graph_;
  std::optional<TabuWalk> tabu_;
  std::optional<AnnealingWalk> annealing_;
  std::optional<DualResourceShop> dual_;
  std::optional<WindowWalk> window_walk_;
};

}  // namespace batsched

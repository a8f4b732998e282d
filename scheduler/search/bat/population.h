#pragma once

#include <deque>
#include <functional>

#include "scheduler/search/bat/walker.h"
#include "scheduler/search/dispatch_rule.h"
#include "scheduler/search/search.h"
#include "scheduler/util/thread_team.h"

namespace batsched {

struct Bat {
  static constexpr double kFullPulseRate = 0.95;

  Plan plan;
  double velocity = 0;
  double loudness = 1;
  double pulse_rate = kFullPulseRate / 2;
  int successes = 0;
  bool by_rule = false;  ///< Made by a dispatch rule, and not warm.
  bool walked = false;
  bool repeated = false;  ///< Its last walk only found again what the population knew.
};

/// What every phase shares: the bats, the best plan, the budget and the threads.
/// Threads work in rounds, one bat each, and share nothing within a round.
class Population {
 public:
  /// Sets where a thread's walk begins, and gives the loudness of that walk.
  using Begin = std::function<double(int thread, Plan& start, Random& random)>;

  Population(const Problem& problem, const SearchOptions& options);

  /// The first bats: the warm ones, and the best that dispatch rules give while their parameters are tuned.
  void initialize(std::vector<Plan> warm);
  std::vector<Walk> walks_for(Goal goal) const { return walkers_[0].walks_for(goal); }
  /// Every thread walks once, and no further than the share `until` of the budget. The threads take `walks` in turn.
  /// Gives what they found.
  std::vector<Plan> walk_all(Goal goal, std::span<const Walk> walks, double until, const Begin& begin,
                             std::int64_t longest = std::numeric_limits<std::int64_t>::max());
  /// Every thread walks once from the best plan.
  void polish(Goal goal, Walk walk, double loudness, double until);
  /// One short walk round the best plan, for a lower part of its cost.
  void tidy_up(Goal goal, double until);
  /// Makes bats of plans from a like problem, whose search took `iterations`.
  void adopt(std::vector<Plan> plans, std::int64_t iterations);
  void keep_best_bats(std::size_t count);
  SearchResult result() &&;

  /// The plan of a rule much like the one that did best.
  Plan plan_by_rule(Random& random) const { return dispatch(problem, scale, rule_.varied(random), random); }
  /// Then a rule's plan, which knows nothing of settled work, cannot pay for its moves.
  bool is_mostly_settled() const;
  /// How many walks fit before `until`, if each round is like the one that `began` then and has just ended.
  double walks_left(double began, double until) const;
  double used() const { return options.budget.used(iterations_); }
  const Plan& best() const { return best_; }
  /// Whether the best plan meets the lower bound, as far as the goal goes.
  bool has_reached(Goal goal) const;
  std::size_t threads() const { return walkers_.size(); }

  const Problem& problem;
  const SearchOptions& options;
  const Scale scale;
  const Cost bound;
  std::vector<Bat> bats;

 private:
  void consider(const Plan& plan);
  void count(const std::vector<std::int64_t>& done);

  std::deque<Walker> walkers_;
  Plan best_;
  DispatchRule rule_;
  std::int64_t iterations_ = 0;
  std::int64_t total_iterations_ = 0;
  ThreadTeam team_;
};

}  // namespace batsched

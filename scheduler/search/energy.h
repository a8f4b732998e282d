#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "scheduler/search/aim.h"
#include "scheduler/search/graph.h"

namespace batsched {

/// Keeps a graph's times, its energy under an Aim, and each task's *pull*: what a millisecond's delay of it would cost.
///
/// Each task waits for one predecessor, its cause, so the causes form a forest. A delay passes down that forest to the
/// last tasks of jobs, and a task's pull is the sum of the slopes of all jobs below it. Say that A and B are late, with
/// weights 1 and 2, and B waits for A on a machine: then B's pull is 2 and A's is 3. Putting B first gains 2 for each
/// millisecond of A's time, and costs 1 for each of B's.
///
/// A change may make another predecessor the cause, which only ever adds delay. So energy is convex in the delays (but
/// for calendars), the pulls give a lower estimate of a change, and most bad moves are refused after timing a few
/// tasks.
class Energy {
 public:
  Energy(Graph& graph, const Scale& scale);

  /// Starts afresh from the plan that the graph holds.
  void reset(const Aim& aim);

  /// The estimated change if `run` followed `behind` on its machine, and then came `follower`.
  double estimate(int behind, std::span<const Placement> run, int follower) const;

  /// Times the graph's pending relocations. Keeps them if the energy rises by at most `allowance`, else undoes them.
  bool try_change(double allowance);

  double pull(int node) const { return pull_[node]; }
  const Aim& aim() const { return aim_; }
  /// Cheap, and never above the penalty of `cost()`.
  double least_penalty() const { return tardiness_ + foresight_; }
  /// Exact but for the moves, of which a run of tasks that moves together counts as one.
  Tally tally() const;
  Cost cost() const { return cost_of(problem_, tally()); }

 private:
  struct Saved {
    int task;
    int cause;
    Time start;
    Time end;
  };
  /// What a task adds by where it stands, whatever its times.
  struct Standing {
    Time busy = 0;
    int moved = 0;
  };

  void time_task(int task);
  bool propagate(double rise, double allowance, int last_changed_rank);
  double settle_jobs();
  void commit();
  void update_pulls();
  void mark(int node);
  Standing standing(int task) const;
  int last_task(int job) const;
  Time job_end(int job, int last) const;
  double job_energy(int job, Time end) const;
  double job_slope(int job, Time end) const;
  double pin_delay(int task, Time start) const;
  double own_pull(int task) const;

  Graph& graph_;
  const Problem& problem_;
  double unit_;
  Aim aim_;
  double pin_weight_ = 0;

  double tardiness_ = 0;
  double pin_delay_ = 0;
  double foresight_ = 0;
  int moves_ = 0;
  std::vector<double> pull_;
  std::vector<Standing> standing_;
  std::vector<Time> job_end_;
  std::vector<int> job_last_;

  std::vector<std::uint64_t> dirty_;  ///< A bit for each rank.
  int first_dirty_ = 0;
  int last_dirty_ = 0;
  std::vector<Time> delay_;
  std::vector<Saved> saved_;
  std::vector<int> changed_tasks_;
  std::vector<int> changed_jobs_;
  std::vector<std::uint8_t> job_changed_;
};

}  // namespace batsched

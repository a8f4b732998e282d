#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "scheduler/search/walks/objective.h"
#include "scheduler/timing/graph.h"

// A graph's times and its energy, kept up to date move by move.
//
// Each task has a *delay cost*: what a millisecond's delay of it would add to the energy. A delay passes from task to
// task down to the last tasks of jobs, so it is the sum of the slopes of all jobs that the delay would reach. Say that
// A and B are late, with weights 1 and 2, and B waits for A on a machine. Then B's delay cost is 2 and A's is 3.
// Putting B first gains 2 for each millisecond of A's time, and costs 1 for each of B's.
//
// A good plan is full of near ties, where a task's machine and its workpiece come at about the same time. There a gain
// on one side is soon blocked by the other, and a loss on either gets through. So within the Objective's `blur` both
// sides share the delay cost, and an estimate rounds the corner between them. That refuses nine moves in ten before the
// graph is touched, and about half of the rest are kept. Estimates only choose what is tried: what is kept is timed
// exactly.
namespace batsched {

class Energy {
 public:
  Energy(Graph& graph, const Scale& scale);

  /// Starts afresh from the plan that the graph holds.
  void reset(const Objective& objective);

  /// Delay costs change little with one move, so they are renewed only by this.
  void update_delay_costs();

  /// The estimated change if `run` followed `behind` on its machine, and then came `follower`.
  double estimate(int behind, std::span<const Placement> run, int follower) const;

  /// Times the graph's pending relocations. Keeps them if the energy rises by at most `allowance`, else undoes them.
  bool try_change(double allowance);
  /// Of the last change that was tried.
  double rise() const { return rise_; }
  std::size_t nodes_timed() const { return saved_.size(); }

  double delay_cost(int node) const { return ties_[node].delay_cost; }
  /// What it would gain if `input` did not hold the node up.
  double relief(int node, int input) const;
  const Objective& objective() const { return objective_; }
  /// Cheap, and never above the penalty of `cost()`.
  double least_penalty() const { return tardiness_ + foresight_; }
  /// Exact but for the moves, of which a run of tasks that moves together counts as one.
  CostTerms terms() const;
  Cost cost() const { return cost_of(problem_, terms()); }

 private:
  /// The later of two times, with the corner rounded where they are less than a width apart.
  class Blur {
   public:
    explicit Blur(double width) : width_(width), curve_(0.25 / width) {}
    double later(double a, double b) const {
      const double near = std::max(0.0, width_ - std::abs(a - b));
      return std::max(a, b) + curve_ * near * near;
    }
    /// How much of a small delay of `a` it passes on.
    double share(double a, double b) const { return std::clamp(0.5 + 2 * curve_ * (a - b), 0.0, 1.0); }

   private:
    double width_;
    double curve_;
  };
  /// The two inputs that a node waits for longest, and how it shares its delay cost between them.
  struct Tie {
    double delay_cost = 0;
    double price = 0;  ///< The part of the delay cost that is for its own end.
    double first_share = 0;
    int first = 0;
    int second = 0;
  };
  struct Saved {
    int task;
    Time start;
    Time end;
  };
  /// What a task adds by where it stands, whatever its times.
  struct PlaceCost {
    Time busy = 0;
    int moved = 0;
  };

  bool propagate(double rise, double allowance, int last_changed_rank);
  double settle_jobs();
  void commit();
  void note_ties(int task);
  void note_many_ties(int node);
  Time batch_ready(int leader) const;
  Time ready_aside(int task) const;
  double machine_ready(const Node& node) const;
  double handed_on(int task, Time from, Time to) const;
  double onward(int task, Time end) const;
  void mark(int node);
  PlaceCost place_cost(int task) const;
  double job_energy(int job, Time end) const;
  double priced_delay(Time from, Time to) const { return problem_.priced_time(to) - problem_.priced_time(from); }
  double pin_delay(int task, Time start) const;
  double job_delay_cost(int task) const;

  Graph& graph_;
  const Problem& problem_;
  double unit_;
  Objective objective_;
  double pin_weight_ = 0;

  double tardiness_ = 0;
  double pin_delay_ = 0;
  double foresight_ = 0;
  int moves_ = 0;
  Blur blur_{1};
  double doubt_ = 0;
  double rise_ = 0;
  std::vector<double> delay_prices_;
  std::vector<double> end_prices_;  ///< By node, in energy.
  std::vector<Tie> ties_;
  std::vector<PlaceCost> place_costs_;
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

#pragma once

#include <vector>

#include "scheduler/search/budget.h"
#include "scheduler/search/walks/energy.h"
#include "scheduler/util/random.h"

namespace batsched {

/// The local walk where many critical paths count at once: tardiness, calendars, pins and the price of moves.
/// It draws moves at random, screens them by Energy's estimate and times the survivors exactly.
class AnnealingWalk {
 public:
  AnnealingWalk(Graph& graph, const Scale& scale, Random& random);

  /// Replaces `plan` by the cheapest one met. Ends early once it costs no more than `enough`.
  void walk(Plan& plan, const Objective& objective, Cooling cooling, WalkBudget& budget, const Cost& enough);

 private:
  bool trial();
  bool change(int task, double allowance);
  bool shift_in_line(int task, double allowance);
  bool swap_in_line(int task, double allowance);
  bool change_machine(int task, double allowance);
  bool trade_machines(int task, double allowance);
  bool turn_workpiece(int task);
  bool replan_job(int task);
  bool insert_near(int task, Time& ready, double urgency);

  bool put(int task, int option, int behind);
  bool put_all(std::span<const Placement> run, int behind);
  template <class GoesOn>
  int gather(int task, int machine, std::vector<Placement>& run, GoesOn goes_on) const;
  int behind_at(int machine, Time time) const;
  int option_on(int task, int machine) const;
  int other_option(int task);
  int reach();
  bool movable(int node) const { return graph_.is_task(node) && !graph_[node].frozen; }
  Placement as_it_is(int task) const { return {task, graph_[task].option}; }

  Graph& graph_;
  const Problem& problem_;
  const Scale& scale_;
  Random& random_;
  Energy energy_;
  std::vector<int> free_tasks_;
  std::vector<bool> has_spans_;  ///< By job.
  double replan_share_ = 0;
  double turn_share_ = 0;
  std::vector<Placement> run_;
  std::vector<Placement> other_run_;
  std::vector<int> route_;
  double heat_ = 0;
  int until_update_ = 0;
  int since_sorting_ = 0;
};

}  // namespace batsched

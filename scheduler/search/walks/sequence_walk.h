#pragma once

#include "scheduler/search/budget.h"
#include "scheduler/search/walks/crew_energy.h"
#include "scheduler/search/walks/sequence_moves.h"

namespace batsched {

/// The local walk for shops with people, tools, benches, ovens or transfers: annealing on the plan's sequence.
///
/// It sweeps through the sequence with a timetable that holds all tasks before the present turn. A trial changes the
/// next few turns and places on from there, so placing chooses people and tools anew for all that the change touches.
/// Tasks for which a late job waits get the most trials, and most trials are refused after a few tasks. In a long plan
/// the others are judged at the end of a window, so that a trial costs the same however long the plan is.
class SequenceWalk {
 public:
  SequenceWalk(const Problem& problem, const Scale& scale, Random& random);

  /// Replaces `plan` by the cheapest one met. Ends early once it costs no more than `enough`.
  void walk(Plan& plan, const Objective& objective, Cooling cooling, WalkBudget& budget, const Cost& enough);

 private:
  void load(const Plan& plan);
  void begin_sweep();
  void place_until(int end);
  void note_staffing(int from, int end);
  bool stands_as_before(int task) const;
  double loss_by(int task) const;
  bool has_right_cost(int turns) const;
  void trial(int turn, double allowance);
  void mark_critical();
  void remember();

  const Problem& problem_;
  const Scale& scale_;
  Random& random_;
  Objective objective_;
  Plan plan_;
  Plan best_;
  std::vector<Staffing> staffing_;
  CrewEnergy energy_;
  SequenceMoves moves_;
  int window_;
  int window_end_ = 0;
  std::vector<double> energy_at_;  ///< Of the present plan, by how many tasks are placed.
  std::vector<double> tried_at_;
  std::vector<bool> critical_;  ///< By task, as the sweep began.
  std::vector<Time> job_end_;   ///< Likewise.
};

}  // namespace batsched

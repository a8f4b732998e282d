#pragma once

#include <vector>

#include "scheduler/search/budget.h"
#include "scheduler/search/walks/annealing_moves.h"
#include "scheduler/search/walks/move_shares.h"

namespace batsched {

/// The local walk where many critical paths count at once: tardiness, calendars, pins and the price of moves.
/// It draws moves at random, screens them by Energy's estimate and times the survivors exactly. About half of the moves
/// are for *pressed* tasks: those for which late orders wait.
class AnnealingWalk {
 public:
  AnnealingWalk(Graph& graph, const Scale& scale, Random& random);

  /// Replaces `plan` by the cheapest one met. Ends early once it costs no more than `enough`.
  void walk(Plan& plan, const Objective& objective, Cooling cooling, WalkBudget& budget, const Cost& enough);

 private:
  using Kind = AnnealingMoves::Kind;

  std::vector<double> list_tasks_by_kind();
  bool trial(double heat);
  void update();

  Graph& graph_;
  const Scale& scale_;
  Random& random_;
  Energy energy_;
  AnnealingMoves moves_;
  std::array<std::vector<int>, AnnealingMoves::kKinds> tasks_for_;
  std::vector<std::uint16_t> kinds_of_;  ///< By task, a bit for each kind that applies.
  MoveShares shares_;
  std::vector<int> pressed_;
  int until_update_ = 0;
  int since_sorting_ = 0;
};

}  // namespace batsched

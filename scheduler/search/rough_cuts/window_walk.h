#pragma once

#include "scheduler/search/budget.h"
#include "scheduler/search/rough_cuts/dual_resource_shop.h"
#include "scheduler/search/walks/objective.h"
#include "scheduler/util/random.h"

namespace batsched {

/// The local walk for the makespan of a DualResourceShop: annealing in a short window that sweeps through the sequence.
///
/// The tasks before the window are one row and those behind it another. A trial changes the window, places its tasks
/// and adds the two rows. That gives the longest path through each workpiece, machine and lane, so the energy sees all
/// paths that are nearly critical, through people as through machines. After a sweep, time is reversed: the rows that
/// it has left behind are those that the next one needs ahead, and slack that was pushed to one end comes back.
class WindowWalk {
 public:
  WindowWalk(const Problem& problem, const Scale& scale, const DualResourceShop& shop, Random& random);

  /// Replaces `plan` by the shortest one met. Ends early at `bound`.
  void walk(Plan& plan, double loudness, WalkBudget& budget, double bound);

 private:
  using Tick = DualResourceShop::Tick;
  using Assignment = DualResourceShop::Assignment;
  static constexpr int kWidestWindow = 64;
  using Window = std::array<Assignment, kWidestWindow>;

  void load(const Plan& plan);
  void turn_round();
  /// Gives the count of trials.
  int sweep(Tick heat);
  void anneal(std::span<Assignment> window, const Tick* tails, int trials, Tick heat);
  Tick energy_of(std::span<const Assignment> window, const Tick* tails);
  bool keeps_its_prediction(std::span<const Assignment> window, const Tick* tails) const;
  void remember();

  bool change(std::span<Assignment> window);
  bool pass(std::span<Assignment> window, int from, int step, int rivals, bool by_machine);
  bool exchange(std::span<Assignment> window, int first, int step, bool by_machine);
  bool recast(Assignment& assignment);
  bool trade(std::span<Assignment> window, int first);
  bool must_keep_order(const Assignment& a, const Assignment& b) const;

  const Problem& problem_;
  const DualResourceShop& dual_;
  Random& random_;
  Tick unit_;          ///< A mean task.
  std::size_t width_;  ///< Of a row, filled up for vector instructions.
  std::vector<Assignment> assignments_;
  std::vector<Tick> starts_;  ///< By task.
  bool reversed_ = false;
  int window_ = 0;
  int stride_ = 0;
  std::vector<Tick> tails_;  ///< A row for each window, the last first.
  DualResourceShop::Row heads_{};
  DualResourceShop::Row trial_{};
  Tick target_ = 0;
  Tick makespan_ = 0;
  Tick best_makespan_ = 0;
  std::vector<Assignment> best_assignments_;
  std::vector<Tick> best_starts_;
};

}  // namespace batsched

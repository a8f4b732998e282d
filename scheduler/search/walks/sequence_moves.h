#pragma once

#include <vector>

#include "scheduler/timing/plan.h"
#include "scheduler/util/random.h"

namespace batsched {

/// What a task has in the plan that a walk has now.
struct Staffing {
  LaneChoice lanes = kNoLanes;
  int waits_for = kNone;  ///< The task that ends as its setup or work begins, on one of its lanes.
  bool sets_up = false;
  bool sets_up_late = false;  ///< Its setup ends as its work begins.
  bool joined = false;
  int option = kNone;
  Time setup_start = 0;
  Interval slot;
};

/// Random changes to a crewed plan, none before a given turn. Each keeps every task behind its predecessors.
class SequenceMoves {
 public:
  SequenceMoves(const Problem& problem, Random& random, Plan& plan, const std::vector<Staffing>& staffing);

  /// Changes the plan from `turn` on, and no further than `limit`. Gives the end of what changed, or 0.
  int change(int turn, int limit);
  void undo();
  /// Whether the last change took a choice from placing. That stands in the way of later moves, so it must gain.
  bool adds_hint() const { return adds_hint_; }

 private:
  struct Gene {
    int task;
    int option;
    PlacementHint hint;
  };

  bool pass_rival(int turn);
  bool change_option(int turn);
  bool trade_options(int turn);
  bool fetch_same_family(int turn);
  bool carry_job(int turn);
  bool change_hint(int turn);

  int reach(int turn);
  int rival_of(int turn);
  bool competes(int task, int other) const;
  int machine_of(int task) const { return problem_.tasks[task].options[plan_.option[task]].machine; }
  int option_on(int task, int machine);
  /// Moves a task to another turn. It takes along what must stay on its side, and with `whole_job` all of its order
  /// that it passes.
  void put(int from, int to, bool whole_job);
  void save_until(int end);
  PlacementHint& set_option(int task, int option);

  const Problem& problem_;
  Random& random_;
  Plan& plan_;
  const std::vector<Staffing>& staffing_;
  int first_ = 0;
  int limit_ = 0;
  bool adds_hint_ = false;
  std::vector<int> saved_;  ///< The sequence from `first_` on, as it was.
  std::vector<Gene> genes_;
  std::vector<int> carried_;
  std::vector<std::uint8_t> marked_;
};

}  // namespace batsched

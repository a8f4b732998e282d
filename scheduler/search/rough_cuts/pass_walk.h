#pragma once

#include <vector>

#include "scheduler/search/budget.h"
#include "scheduler/search/rough_cuts/rough_cut.h"
#include "scheduler/util/random.h"

// Forward and backward passes over a rough cut (Li and Willis 1992), for the makespan.
//
// A *pass* plays the shop once, and lets each machine that falls free choose from its queue. The next pass plays it
// with time reversed, and prefers the steps that ended last, since those had the most ahead of them. Both also prefer
// short steps, much at first and little in the end. So pass by pass, short work drifts to both ends of the plan, where
// it fills and empties the shop quickly. A pass changes the whole plan, which pays where there are thousands of steps.
namespace batsched {

class PassWalk {
 public:
  PassWalk(const Problem& problem, const Scale& scale, const Plan& plan, Random& random);

  /// Replaces `plan` by the shortest one met. Ends early at `bound`.
  void walk(Plan& plan, double loudness, WalkBudget& budget, Time bound);

 private:
  using Choice = RoughCut::Choice;
  /// A step in the queue of one of its machines.
  struct Waiting {
    double priority;
    Time ready;
    const Choice* choice;
    int step;
  };
  struct Placed {
    Interval slot;
    int option = 0;
  };
  struct Pass {
    Time makespan = kNever;
    std::vector<Placed> steps;
  };

  void play();
  void arrive(int step, Time ready);
  void serve(int machine);
  void place(const Waiting& taken, Interval slot);
  Interval slot_of(int step, const Choice& choice, Time ready) const;
  void wake(int machine, Time time);

  const Scale& scale_;
  Random& random_;
  RoughCut shop_;
  bool reversed_ = false;
  double short_first_ = 0;
  double idle_aversion_ = 0;
  Pass pass_;
  std::vector<bool> placed_;
  std::vector<RoughCut::Edge> front_;
  std::vector<std::vector<Waiting>> queues_;  ///< By machine, the highest priority last.
  /// A tournament tree: when each machine can next begin something, and the soonest of each pair.
  std::vector<std::pair<Time, int>> wakes_;
};

}  // namespace batsched

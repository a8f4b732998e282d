#pragma once

#include "scheduler/search/budget.h"
#include "scheduler/search/rough_cuts/rough_cut.h"
#include "scheduler/util/random.h"

// Takes one order or a few out of the sequence and inserts them again, for the makespan.
//
// It keeps the front before each place, and the *tail* behind it: the same with time reversed. The longest path through
// an order at a place is then found from those two alone, so all places are priced in one pass (Taillard 1990). The
// shorter the path, the likelier the place is taken, and the more so as the walk cools. Steps keep their machines.
namespace batsched {

class InsertionWalk {
 public:
  InsertionWalk(const Problem& problem, const Scale& scale, const Plan& plan, Random& random);

  /// Replaces `plan` by the shortest one met. Ends early at `bound`.
  void walk(Plan& plan, double loudness, WalkBudget& budget, Time bound);

 private:
  using Order = RoughCut::Order;
  using Edge = RoughCut::Edge;

  Edge* front(int turn) { return &fronts_[turn * shop_.width()]; }
  Edge* tail(int orders_left) { return &tails_[orders_left * shop_.width()]; }
  int size() const { return static_cast<int>(orders_.size()); }

  /// Gives the makespan.
  Time reinsert(double heat);
  int draw_place(int old_place, double heat);
  void extend_fronts(int turn);
  void extend_tails(int orders_left);
  Time longest_path(const Edge* front, const Edge* tail) const;
  Time path_through(const Order& order, const Edge* front, const Edge* tail, Time enough) const;

  const Problem& problem_;
  const Scale& scale_;
  Random& random_;
  RoughCut shop_;
  std::vector<Order> orders_;
  std::vector<Order> taken_;
  std::vector<Edge> fronts_;  ///< By turn: the one before that order.
  std::vector<Edge> tails_;   ///< By how many orders are left.
  int fronts_known_ = 0;
  int tails_known_ = 0;
  std::vector<Edge> trial_;
};

}  // namespace batsched

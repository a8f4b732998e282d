#pragma once

#include "scheduler/search/budget.h"
#include "scheduler/search/rough_cuts/changeovers.h"
#include "scheduler/search/walks/objective.h"

// Annealing on the sequence of whole orders, in which two *blocks* of orders change places. A block may be one order,
// or the run of a family. Where there are setups, most blocks are cut so that their new neighbours need short ones.
//
// A change must pass three tests, each dearer than the last. First, each block is taken to keep its length and only to
// shift in time. Then the changed orders are placed, and the rest is priced by the *delay costs* behind them: what a
// millisecond's delay of each machine would add to the energy of all later orders. Only then is all the rest placed.
namespace batsched {

class BlockWalk {
 public:
  BlockWalk(const Problem& problem, const Scale& scale, const Plan& plan, const Objective& objective, Random& random);

  /// Replaces `plan` by the cheapest one met.
  void walk(Plan& plan, double loudness, WalkBudget& budget);

 private:
  using Order = RoughCut::Order;
  using Edge = RoughCut::Edge;

  /// The orders from `from` to `middle` change places with those from `last` to `to`.
  struct Change {
    int from = 0;
    int middle = 0;
    int last = 0;
    int to = 0;
  };
  /// Of all orders before a turn.
  struct Sums {
    double energy = 0;
    double slope = 0;
    double tardiness = 0;
    double clock = 0;  ///< The mean of the front.
    Time end = 0;      ///< Of the last of them.
  };

  Edge* front(int turn) { return &fronts_[turn * shop_.width()]; }
  int size() const { return static_cast<int>(orders_.size()); }
  int id_before(int turn) const { return turn == 0 ? kNone : orders_[turn - 1].id; }

  bool trial(double heat);
  bool draw_any(Change& change);
  bool draw_by_setups(Change& change);
  bool looks_too_dear(const Change& change, double allowance) const;
  bool is_allowed(const Change& change, double allowance);
  double energy_of(const Order& order, Time end) const;
  double slope_of(const Order& order, Time end) const;
  double overrun(const Edge* front) const;
  double clock_of(const Edge* front) const;
  void place_from(int turn);
  void update_delay_costs();

  const Scale& scale_;
  Objective objective_;
  Random& random_;
  RoughCut shop_;
  Changeovers changeovers_;
  std::vector<Order> orders_;
  std::vector<int> turn_of_;         ///< By an order's id.
  std::vector<Edge> fronts_;         ///< By turn: the one before that order.
  std::vector<double> delay_costs_;  ///< Laid out like `fronts_`.
  std::vector<Sums> before_;         ///< By turn.
  double unevenness_ = 0;            ///< How far an order's end strays from the clock: the error of the first test.
  int kept_since_update_ = 0;
  std::vector<Order> changed_;
  std::vector<Edge> trial_;
  std::int64_t steps_placed_ = 0;
};

}  // namespace batsched

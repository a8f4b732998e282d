#pragma once

#include <cstdint>
#include <vector>

#include "scheduler/search/budget.h"
#include "scheduler/search/walks/staffing.h"
#include "scheduler/util/random.h"

namespace batsched {

/// Tabu search on one critical path at a time, for the makespan.
/// It shifts tasks within their blocks on machines and on workpieces (N7, Zhang et al. 2007) and inserts them on
/// other machines (Mastrolilli and Gambardella 2000). Moves are judged from heads and tails, without timing them.
class TabuWalk final : LanePrices {
 public:
  TabuWalk(Graph& graph, const Scale& scale, Random& random);

  /// Replaces `plan` by the shortest one met. Ends early at `bound`.
  void walk(Plan& plan, WalkBudget& budget, Time bound);

 private:
  struct Move {
    int task = kNone;
    int option = 0;
    int behind = 0;
    Side side = kMachine;
    int passed = kNone;  ///< For a shift, the farthest task that it passes.
    bool forward = false;
    int hold = kNone;  ///< If it only takes another place on a lane.
  };

  void retime(int from_rank, int to_rank);
  void trace_critical_path();
  bool step();
  void apply(const Move& move);
  void offer(const Move& move, Time estimate, Time penalty, bool tabu);

  template <Side kSide>
  void offer_blocks();
  template <Side kSide>
  void offer_block(int first, int last);
  template <Side kSide>
  void offer_shift(int from, int to);
  void offer_machine(int task, int option);
  void offer_lane(int index);
  void price_machines();
  double price(const LanePlace& place) override;

  template <Side kSide>
  bool may_pass(int task, int passed, bool forward) const;
  template <Side kSide>
  Time gap(const Node& first, const Node& second) const;
  template <Side kSide>
  Time ready_aside(int task) const;
  template <Side kSide>
  Time tail_aside(int task) const;
  Time tail_by_arcs(int task) const;
  Time tail_with_annex(int node) const;
  bool may_reach(int from, int to) const;
  std::int64_t& order_tabu(int first, int second);

  Graph& graph_;
  const Scale& scale_;
  Random& random_;
  Staffing staffing_;
  std::vector<Time> end_up_to_;  ///< By rank: the latest end before it.
  std::vector<int> path_;
  std::vector<Side> path_side_;  ///< What joins each task of the path to the next.
  std::vector<int> segment_;
  std::vector<Time> segment_start_;
  std::vector<double> machine_price_;
  std::vector<std::int64_t> order_tabu_;
  std::vector<std::int64_t> option_tabu_;
  std::vector<int> first_option_;
  std::int64_t iteration_ = 0;
  Time makespan_ = 0;
  Time best_ = 0;
  double workload_price_ = 0;

  Move chosen_;
  Time chosen_score_ = 0;
  int ties_ = 0;
  Move fallback_;
  int fallbacks_ = 0;
};

}  // namespace batsched

#pragma once

#include <span>
#include <vector>

#include "scheduler/search/walks/energy.h"
#include "scheduler/search/walks/staffing.h"

namespace batsched {

/// The random moves of the annealing walk. Those that have an estimate are not made if that looks too dear.
class AnnealingMoves final : LanePrices {
 public:
  enum Kind { kShift, kSwap, kChangeMachine, kTradeMachines, kTurn, kReplan, kOvertake, kLane, kBatch, kKinds };

  AnnealingMoves(Graph& graph, const Energy& energy, const Scale& scale, Random& random)
      : graph_(graph),
        problem_(graph.problem()),
        energy_(energy),
        scale_(scale),
        random_(random),
        staffing_(graph, random, *this) {}

  /// Whether such a move can ever be made with the task.
  bool applies(Kind kind, int task) const;
  /// Leaves a run of moves in the graph, fully staffed. If it gives false, that must be undone.
  bool make(Kind kind, int task, double heat, double allowance);

 private:
  // annealing_moves.cpp: in the queues of machines.
  bool relocate(Kind kind, int task);
  bool shift_in_line(int task);
  bool swap_in_line(int task);
  bool change_machine(int task);
  bool trade_machines(int task);
  bool put(int task, int option, int behind);
  bool put_all(std::span<const Placement> run, int behind);
  bool take_off(std::span<const Placement> run);
  template <class GoesOn>
  int gather(int task, int machine, std::vector<Placement>& run, GoesOn goes_on) const;
  int behind_at(int machine, Time time) const;
  int option_on(int task, int machine) const;
  int other_option(int task);
  int reach();
  bool movable(int node) const { return graph_.is_task(node) && !graph_[node].frozen; }
  Placement as_it_is(int task) const { return {task, graph_[task].option}; }

  // annealing_moves_of_orders.cpp: several steps of an order.
  bool overtake(int task);
  bool turn_workpiece(int task);
  bool replan_job(int task);
  bool insert_near(int task, Time& ready, double urgency);

  // annealing_moves_of_annexes.cpp: on lanes and in batches.
  bool change_lane(int task);
  double price(const LanePlace& place) override;
  bool change_batch(int task);
  bool exchange_members(int task, int option, int leader);
  bool join(int task, int option, int leader);
  bool detach(int task);
  bool is_in_oven(int task, int option) const;

  Graph& graph_;
  const Problem& problem_;
  const Energy& energy_;
  const Scale& scale_;
  Random& random_;
  Staffing staffing_;
  double heat_ = 0;
  double allowance_ = 0;
  double lane_allowance_ = 0;
  std::vector<Placement> run_;
  std::vector<Placement> other_run_;
  std::vector<Relocation> overtakings_;
  std::vector<int> route_;
};

}  // namespace batsched

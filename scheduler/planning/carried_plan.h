#pragma once

#include "scheduler/planning/deferral.h"

// Two words say how firmly a row stands.
//
// A row is *settled* once it has kept its machine and turn for `Policy::settle`. Moving it has a price.
// A row is *frozen* if it is being set up, or is settled and starts within `Policy::freeze`; so is all that it waits
// for. No search moves it, and a repair only where it must. A rush order, a new pin or an overdue workpiece ends the
// freeze early on the machines that it concerns.
namespace batsched {

class Timetable;

/// The present, and a schedule carried to it. It points into the plant and into that schedule.
class CarriedPlan {
 public:
  CarriedPlan(const Plant& plant, Moment now, const Schedule& schedule, const Policy& policy, const Scope& scope,
              Time lag = 0);

  /// The same present with the plan that the positions describe, behind the work that `anchor` has frozen.
  CarriedPlan with(const std::vector<Position>& positions) const;
  /// The same before `anchor`: behind the work that is frozen now, or was `ago`.
  CarriedPlan with_unfrozen(const std::vector<Position>& positions, Time ago = 0) const;
  /// From now on its rows are those of this schedule.
  void find_rows(const Schedule& schedule);
  /// Call it before the problem is changed. Copies share it, and a search may be reading it.
  void own_problem();
  /// Readies the problem for a search: lists the frozen work, and prices moves of settled work.
  void anchor();

  /// Positions that repeat the schedule's rows, and this plan where it has none.
  std::vector<Position> positions_from(const Schedule& schedule) const;
  /// The order's job; kNone if it has no work to plan.
  int job_of(const std::string& order) const;
  Time end_of(int job) const;
  /// Those with a task that has no row.
  std::vector<const OrderState*> new_orders() const;
  int missed_pins() const;

  const KeyedProblem& keyed() const { return *snapshot.keyed; }
  Problem& problem() { return snapshot.keyed->problem; }

  Snapshot snapshot;
  Plan plan;

 private:
  void forget_rows_of(const std::set<std::string>& orders);
  std::vector<Position> positions(Moment planned_at, Time lag) const;
  void take(const std::vector<Position>& positions);
  void freeze(const Timetable& timetable, Time ago);
  bool is_in_freeze(int task, int machine, Time start, Time ago = 0) const;
  bool has_settled(int task, int machine, Time ago = 0) const;

  Policy policy_;
  Deferral deferral_;
  std::vector<const Row*> rows_;   ///< By task: its row in the schedule, if any.
  std::vector<Time> freeze_ends_;  ///< By machine: from now, the start from which the freeze does not hold there.
};

}  // namespace batsched

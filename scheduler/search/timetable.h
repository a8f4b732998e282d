#pragma once

#include <vector>

#include "scheduler/search/plan.h"

namespace batsched {

/// Gives tasks their times as they are appended, each as early as it can go behind those before it.
/// This defines what a Plan means; the walks compute the same times incrementally.
class Timetable {
 public:
  explicit Timetable(const Problem& problem);
  Timetable(const Problem& problem, const Plan& plan);
  void clear();

  /// When the task's own order lets it start. Its predecessors must have been appended.
  Time ready(int task) const;
  Time setup(int task, int option) const;
  Interval try_slot(int task, int option) const;
  void append(int task, int option);

  Interval slot(int task) const { return slots_[task]; }
  Time machine_free(int machine) const { return machine_free_[machine]; }
  /// Without moves, which only the whole plan shows.
  Tally tally() const;
  Cost cost() const { return cost_of(problem_, tally()); }
  /// `plan` must be what was appended.
  Cost cost_with_moves(const Plan& plan) const;

 private:
  const Problem& problem_;
  std::vector<Interval> slots_;
  std::vector<Time> machine_free_;
  std::vector<Tooling> tooling_;
  std::vector<Time> workpiece_free_;
  std::vector<Time> job_end_;
  double pin_delay_ = 0;
  double foresight_ = 0;
};

}  // namespace batsched

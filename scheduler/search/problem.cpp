#include "scheduler/search/problem.h"

namespace batsched {

Time shortest_time(const Task& task) {
  Time shortest = kNever;
  for (const Option& option : task.options) shortest = std::min(shortest, option.duration);
  return shortest;
}

Scale::Scale(const Problem& problem) {
  double total_time = 0;
  double total_weight = 0;
  for (const Task& task : problem.tasks) {
    total_time += static_cast<double>(shortest_time(task));
    has_setups |= task.tooling.own_setup > 0;
    has_deadlines |= task.pinned_start != kNever;
    has_homes |= task.home_machine != kNone && problem.move_price > 0;
  }
  for (const Job& job : problem.jobs) {
    total_weight += job.weight;
    has_deadlines |= job.due != kNever;
  }
  for (const Workplace& machine : problem.machines) {
    has_calendars |= machine.calendar != nullptr;
    has_setups |= std::any_of(machine.setups.begin(), machine.setups.end(), [](Time time) { return time > 0; });
  }
  for (const Lane& lane : problem.crews.lanes) has_calendars |= lane.calendar != nullptr;
  constexpr double kFullSizeTasks = 64;
  constexpr double kLeastSizeShare = 0.4;
  if (problem.crewed) size_share = std::clamp(problem.size() / kFullSizeTasks, kLeastSizeShare, 1.0);
  if (total_time > 0) duration = total_time / problem.size();
  if (total_weight > 0) weight = total_weight / static_cast<double>(problem.jobs.size());
}

}  // namespace batsched

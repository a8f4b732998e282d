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
  if (total_time > 0) duration = total_time / problem.size();
  if (total_weight > 0) weight = total_weight / static_cast<double>(problem.jobs.size());
}

}  // namespace batsched

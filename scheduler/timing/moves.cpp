#include "scheduler/timing/moves.h"

namespace batsched {

std::vector<bool> which_moved(const std::vector<Stay>& stays) {
  std::vector<bool> moved(stays.size());
  std::vector<std::vector<int>> run_ends;  // By queue: the end of the best rising run of each length.
  std::vector<int> previous(stays.size(), kNone);
  for (int index = 0; index < std::ssize(stays); ++index) {
    const Stay& stay = stays[index];
    moved[index] = !stay.same_equipment || stay.queue != kNone;
    if (!stay.same_equipment || stay.queue == kNone) continue;
    if (stay.queue >= std::ssize(run_ends)) run_ends.resize(stay.queue + 1);
    std::vector<int>& ends = run_ends[stay.queue];
    const auto run =
        std::partition_point(ends.begin(), ends.end(), [&](int end) { return stays[end].old_turn < stay.old_turn; });
    if (run != ends.begin()) previous[index] = *(run - 1);
    if (run == ends.end()) {
      ends.push_back(index);
    } else {
      *run = index;
    }
  }
  for (const std::vector<int>& ends : run_ends) {
    for (int index = ends.empty() ? kNone : ends.back(); index != kNone; index = previous[index]) moved[index] = false;
  }
  return moved;
}

int settled_moves(const Problem& problem, const Plan& plan, const Timetable& timetable) {
  std::vector<Stay> stays;
  stays.reserve(plan.sequence.size());
  for (const int id : plan.sequence) {
    const Task& task = problem.tasks[id];
    if (task.home_machine == kNone) continue;
    const Option& option = task.options[plan.option[id]];
    stays.push_back({option.machine == task.home_machine && timetable.crew_of(id) == task.home_crew,
                     problem.queues(option) ? option.machine : kNone, task.home_turn});
  }
  const std::vector<bool> moved = which_moved(stays);
  return static_cast<int>(std::count(moved.begin(), moved.end(), true));
}

}  // namespace batsched

#include "scheduler/timing/moves.h"

namespace batsched {

std::vector<bool> which_moved(const std::vector<CommonWork>& common) {
  std::vector<bool> moved(common.size());
  std::vector<std::vector<int>> run_ends;  // By queue: the end of the best rising run of each length.
  std::vector<int> previous(common.size(), kNone);
  for (int index = 0; index < std::ssize(common); ++index) {
    const CommonWork& work = common[index];
    moved[index] = !work.same_equipment || work.queue != kNone;
    if (!work.same_equipment || work.queue == kNone) continue;
    if (work.queue >= std::ssize(run_ends)) run_ends.resize(work.queue + 1);
    std::vector<int>& ends = run_ends[work.queue];
    const auto run =
        std::partition_point(ends.begin(), ends.end(), [&](int end) { return common[end].old_turn < work.old_turn; });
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
  std::vector<CommonWork> common;
  common.reserve(plan.sequence.size());
  for (const int id : plan.sequence) {
    const Task& task = problem.tasks[id];
    if (task.home_machine == kNone) continue;
    const Option& option = task.options[plan.option[id]];
    common.push_back({option.machine == task.home_machine && timetable.crew_of(id) == task.home_crew,
                      problem.queues(option) ? option.machine : kNone, task.home_turn});
  }
  const std::vector<bool> moved = which_moved(common);
  return static_cast<int>(std::count(moved.begin(), moved.end(), true));
}

}  // namespace batsched

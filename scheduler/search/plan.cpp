#include "scheduler/search/plan.h"

#include "scheduler/search/timetable.h"

namespace batsched {

int settled_moves(const Problem& problem, const Plan& plan) {
  int moves = 0;
  std::vector<std::vector<int>> turns(problem.machines.size());
  for (const int id : plan.sequence) {
    const Task& task = problem.tasks[id];
    if (task.home_machine == kNone) continue;
    const Option& option = task.options[plan.option[id]];
    if (option.machine != task.home_machine) {
      ++moves;
    } else if (problem.queues(option)) {
      turns[option.machine].push_back(task.home_turn);
    }
  }
  for (const auto& line : turns) {
    const std::vector<bool> moved = out_of_turn(line);
    moves += static_cast<int>(std::count(moved.begin(), moved.end(), true));
  }
  return moves;
}

void evaluate(const Problem& problem, Plan& plan) {
  const Timetable timetable(problem, plan);
  plan.cost = timetable.cost();
  if (problem.move_price > 0) plan.cost = with_moves(problem, plan.cost, settled_moves(problem, plan));
  std::vector<Time> key(problem.size());
  for (const int task : plan.sequence) key[task] = timetable.slot(task).from;
  for (const Placement& frozen : problem.frozen) key[frozen.task] = -1;
  std::stable_sort(plan.sequence.begin(), plan.sequence.end(), [&](int a, int b) { return key[a] < key[b]; });
}

std::vector<bool> out_of_turn(const std::vector<int>& turns) {
  std::vector<int> ends;  // of the best rising run of each length
  std::vector<int> previous(turns.size(), kNone);
  for (int index = 0; index < std::ssize(turns); ++index) {
    const auto run = std::partition_point(ends.begin(), ends.end(), [&](int end) { return turns[end] < turns[index]; });
    if (run != ends.begin()) previous[index] = *(run - 1);
    if (run == ends.end()) {
      ends.push_back(index);
    } else {
      *run = index;
    }
  }
  std::vector<bool> moved(turns.size(), true);
  for (int index = ends.empty() ? kNone : ends.back(); index != kNone; index = previous[index]) moved[index] = false;
  return moved;
}

}  // namespace batsched

#include "scheduler/search/plan.h"

#include "scheduler/search/timetable.h"

namespace batsched {

void evaluate(const Problem& problem, Plan& plan) {
  const Timetable timetable(problem, plan);
  plan.cost = timetable.cost_with_moves(plan);
  std::vector<Time> key(problem.size());
  for (const int task : plan.sequence) key[task] = timetable.slot(task).from;
  for (const Placement& frozen : problem.frozen) key[frozen.task] = -1;
  std::stable_sort(plan.sequence.begin(), plan.sequence.end(), [&](int a, int b) { return key[a] < key[b]; });
}

}  // namespace batsched

#include "scheduler/timing/plan.h"

#include "scheduler/timing/timetable.h"

namespace batsched {

Wish loosened(const Problem& problem, int task, int option, const Wish& wish) {
  const Task& spec = problem.tasks[task];
  if (spec.frozen) return problem.frozen_wish(task);
  Wish loose{.waits = wish.waits};
  if (spec.home_machine == kNone || problem.move_price == 0) return loose;
  const std::span<const Want> wants = problem.wants(task, option);
  for (std::size_t want = 0; want < wants.size(); ++want) {
    if (wants[want].during != During::kSetup && !problem.crews.pools[wants[want].pool].one_resource)
      loose.lanes[want] = wish.lanes[want];
  }
  return loose;
}

void settle(const Problem& problem, Plan& plan, const Timetable& timetable) {
  plan.cost = timetable.cost_with_moves(plan);
  plan.wishes.resize(problem.crewed ? problem.size() : 0);
  for (int task = 0; task < std::ssize(plan.wishes); ++task) plan.wishes[task] = timetable.wish_of(task);
  std::vector<Time> key(problem.size());
  for (int task = 0; task < problem.size(); ++task) key[task] = timetable.slot(task).from;
  for (const Placement& frozen : problem.frozen) key[frozen.task] = -1;
  std::stable_sort(plan.sequence.begin(), plan.sequence.end(), [&](int a, int b) { return key[a] < key[b]; });
}

void evaluate(const Problem& problem, Plan& plan) {
  settle(problem, plan, Timetable(problem, plan));
  if (problem.crewed) plan.cost = Timetable(problem, plan).cost_with_moves(plan);
}

}  // namespace batsched

#include "scheduler/timing/plan.h"

#include "scheduler/timing/timetable.h"

namespace batsched {

PlacementHint loosened(const Problem& problem, int task, int option, const PlacementHint& hint) {
  const Task& spec = problem.tasks[task];
  if (spec.frozen) return problem.frozen_hint(task);
  PlacementHint loose{.batching = hint.batching == Batching::kJoins ? Batching::kJoins : Batching::kIfItFits};
  if (spec.home_machine == kNone || problem.move_price == 0) return loose;
  const std::span<const Requirement> requirements = problem.requirements(task, option);
  for (std::size_t requirement = 0; requirement < requirements.size(); ++requirement) {
    if (requirements[requirement].during != During::kSetup &&
        !problem.crews.pools[requirements[requirement].pool].one_resource)
      loose.lanes[requirement] = hint.lanes[requirement];
  }
  return loose;
}

void settle(const Problem& problem, Plan& plan, const Timetable& timetable) {
  plan.cost = timetable.cost_with_moves(plan);
  plan.hints.resize(problem.crewed ? problem.size() : 0);
  for (int task = 0; task < std::ssize(plan.hints); ++task) plan.hints[task] = timetable.hint_of(task);
  std::vector<Time> key(problem.size());
  for (int task = 0; task < problem.size(); ++task) key[task] = timetable.slot(task).from;
  for (const Placement& frozen : problem.frozen) key[frozen.task] = -1;
  std::stable_sort(plan.sequence.begin(), plan.sequence.end(), [&](int a, int b) { return key[a] < key[b]; });
}

void evaluate_stored(const Problem& problem, Plan& plan) {
  if (!plan.hints.empty()) {
    std::erase_if(plan.sequence, [&](int task) { return problem.tasks[task].frozen; });
    std::ranges::stable_sort(plan.sequence, {}, [&](int task) { return plan.hints[task].start; });
    plan.sequence.insert(plan.sequence.begin(), problem.frozen.size(), 0);
    std::ranges::transform(problem.frozen, plan.sequence.begin(), &Placement::task);
    for (const Placement& frozen : problem.frozen) plan.hints[frozen.task] = problem.frozen_hint(frozen.task);
  }
  evaluate(problem, plan);
}

void evaluate(const Problem& problem, Plan& plan) { evaluate(problem, plan, Timetable(problem, plan)); }

void evaluate(const Problem& problem, Plan& plan, const Timetable& timetable) {
  settle(problem, plan, timetable);
  if (problem.crewed) plan.cost = Timetable(problem, plan).cost_with_moves(plan);
}

}  // namespace batsched

#include "scheduler/search/flight.h"

namespace batsched {
namespace {

std::vector<int> machine_predecessors(const Problem& problem, const Plan& plan) {
  std::vector<int> last(problem.machines.size(), kNone);
  std::vector<int> predecessors(problem.size());
  for (const int task : plan.sequence) {
    predecessors[task] = std::exchange(last[problem.tasks[task].options[plan.option[task]].machine], task);
  }
  return predecessors;
}

}  // namespace

int distance(const Problem& problem, const Plan& a, const Plan& b) {
  const std::vector<int> in_a = machine_predecessors(problem, a);
  const std::vector<int> in_b = machine_predecessors(problem, b);
  int count = 0;
  for (int task = 0; task < problem.size(); ++task) {
    count += a.option[task] != b.option[task] || in_a[task] != in_b[task] ? 1 : 0;
  }
  return count;
}

Plan stray(const Problem& problem, const Plan& from, Random& random) {
  constexpr double kFarthestShare = 0.6;
  constexpr double kNewOption = 0.2;
  const int job = random.below(problem.jobs.size());
  const double shift = random.uniform(-kFarthestShare, kFarthestShare) * problem.size();
  Plan plan = from;
  std::vector<double> key(problem.size(), std::numeric_limits<double>::lowest());
  for (int rank = 0; rank < problem.size(); ++rank) {
    const int id = from.sequence[rank];
    const Task& task = problem.tasks[id];
    if (task.frozen) continue;
    key[id] = rank + (task.job == job ? shift : 0);
    for (const Arc& arc : task.before) key[id] = std::max(key[id], key[arc.task]);
    if (random.chance(kNewOption)) plan.option[id] = random.below(task.options.size());
    if (!plan.wishes.empty())
      plan.wishes[id] =
          plan.option[id] == from.option[id] ? loosened(problem, id, from.option[id], from.wish(id)) : kNoWish;
  }
  std::stable_sort(plan.sequence.begin(), plan.sequence.end(), [&](int a, int b) { return key[a] < key[b]; });
  evaluate(problem, plan);
  return plan;
}

Plan relink(const Problem& problem, const Plan& from, const Plan& guide, double share, Random& random) {
  // A weighted mean of two ranks keeps every order that both hold, so the result has no cycle.
  std::vector<double> key(problem.size());
  for (int rank = 0; rank < problem.size(); ++rank) {
    key[from.sequence[rank]] += (1 - share) * rank;
    key[guide.sequence[rank]] += share * rank;
  }
  Plan plan = from;
  std::stable_sort(plan.sequence.begin(), plan.sequence.end(), [&](int a, int b) { return key[a] < key[b]; });
  for (int task = 0; task < problem.size(); ++task) {
    const Plan& parent = random.chance(share) ? guide : from;
    plan.option[task] = parent.option[task];
    if (!plan.wishes.empty()) plan.wishes[task] = loosened(problem, task, plan.option[task], parent.wish(task));
  }
  evaluate(problem, plan);
  return plan;
}

}  // namespace batsched

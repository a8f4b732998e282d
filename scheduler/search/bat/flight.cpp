#include "scheduler/search/bat/flight.h"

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

void take_equipment(const Problem& problem, int task, const Plan& parent, Plan& plan) {
  plan.option[task] = parent.option[task];
  if (!plan.hints.empty()) plan.hints[task] = loosened(problem, task, plan.option[task], parent.hint(task));
}

/// Sorts the sequence by `key`, but no task before its predecessors or frozen work, and evaluates the plan.
void arrange(const Problem& problem, std::vector<double> key, Plan& plan) {
  for (int task = 0; task < problem.size(); ++task) {
    for (const Arc& arc : problem.tasks[task].before) key[task] = std::max(key[task], key[arc.task]);
  }
  std::stable_sort(plan.sequence.begin() + std::ssize(problem.frozen), plan.sequence.end(),
                   [&](int a, int b) { return key[a] < key[b]; });
  evaluate(problem, plan);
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

double drift(const Plan& a, const Plan& b) {
  std::vector<int> rank_in_a(a.sequence.size());
  for (int rank = 0; rank < std::ssize(a.sequence); ++rank) rank_in_a[a.sequence[rank]] = rank;
  double sum = 0;
  for (int rank = 0; rank < std::ssize(b.sequence); ++rank) sum += std::abs(rank - rank_in_a[b.sequence[rank]]);
  return sum / static_cast<double>(a.sequence.size());
}

Plan perturb(const Problem& problem, const Plan& from, Random& random) {
  constexpr double kFarthestShare = 0.6;
  constexpr double kNewOption = 0.2;
  constexpr double kNewTurn = 0.25;
  const int job = random.below(problem.jobs.size());
  const double shift = random.uniform(-kFarthestShare, kFarthestShare) * problem.size();
  Plan plan = from;
  std::vector<double> key(problem.size(), std::numeric_limits<double>::lowest());
  for (int rank = 0; rank < problem.size(); ++rank) {
    const int id = from.sequence[rank];
    const Task& task = problem.tasks[id];
    if (task.frozen) continue;
    key[id] = rank + (task.job == job ? shift : 0);
    if (!problem.crewed && task.job == job && random.chance(kNewTurn))
      key[id] += random.uniform(-kFarthestShare, kFarthestShare) * problem.size();
    take_equipment(problem, id, from, plan);
    if (random.chance(kNewOption)) plan.option[id] = random.below(task.options.size());
    if (!plan.hints.empty() && plan.option[id] != from.option[id]) plan.hints[id] = kNoHint;
  }
  arrange(problem, std::move(key), plan);
  return plan;
}

Plan relink(const Problem& problem, const Plan& from, const Plan& guide, double share, Random& random) {
  // A weighted mean of two ranks keeps every order that both hold.
  std::vector<double> key(problem.size());
  for (int rank = 0; rank < problem.size(); ++rank) {
    key[from.sequence[rank]] += (1 - share) * rank;
    key[guide.sequence[rank]] += share * rank;
  }
  Plan plan = from;
  for (int task = 0; task < problem.size(); ++task)
    take_equipment(problem, task, random.chance(share) ? guide : from, plan);
  arrange(problem, std::move(key), plan);
  return plan;
}

Plan borrow_orders(const Problem& problem, const Plan& from, const Plan& guide, double share, Random& random) {
  std::vector<const Plan*> parents(problem.jobs.size());
  for (const Plan*& parent : parents) parent = random.chance(share) ? &guide : &from;
  Plan plan = from;
  std::vector<double> key(problem.size());
  for (const Plan* parent : {&from, &guide}) {
    for (int rank = 0; rank < problem.size(); ++rank) {
      const int task = parent->sequence[rank];
      if (parents[problem.tasks[task].job] != parent) continue;
      key[task] = rank;
      take_equipment(problem, task, *parent, plan);
    }
  }
  arrange(problem, std::move(key), plan);
  return plan;
}

}  // namespace batsched

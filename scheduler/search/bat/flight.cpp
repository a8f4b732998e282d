#include "scheduler/search/bat/flight.h"

#include "scheduler/search/arrange.h"
#include "scheduler/timing/timetable.h"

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

/// Any job at all, if none is late.
int any_late_job(const Problem& problem, const Timetable& timetable, Random& random) {
  int found = random.below(problem.jobs.size());
  for (int job = 0, late = 0; job < std::ssize(problem.jobs); ++job) {
    if (problem.jobs[job].tardiness(timetable.job_end(job)) > 0 && random.below(++late) == 0) found = job;
  }
  return found;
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
    if (task.job == job && random.chance(kNewTurn))
      key[id] += random.uniform(-kFarthestShare, kFarthestShare) * problem.size();
    take_equipment(problem, id, from, plan);
    if (random.chance(kNewOption)) plan.option[id] = random.below(task.options.size());
    if (!plan.hints.empty() && plan.option[id] != from.option[id]) plan.hints[id] = kNoHint;
  }
  arrange(problem, std::move(key), plan);
  return plan;
}

Plan expedite(const Problem& problem, const Plan& from, Random& random) {
  constexpr double kQuickestOption = 0.6;
  constexpr double kNoWaiting = 0.6;
  const Timetable timetable(problem, from);
  const int job = any_late_job(problem, timetable, random);
  std::vector<bool> awaited(problem.size());
  for (int id = problem.jobs[job].last - 1; id >= 0; --id) {
    if (id >= problem.jobs[job].first) awaited[id] = true;
    for (const Arc& arc : problem.tasks[id].before) awaited[arc.task] = awaited[arc.task] || awaited[id];
  }

  // Each step keeps this share of its wait.
  const double share = random.chance(kNoWaiting) ? 0 : random.uniform();
  Plan plan = from;
  std::vector<double> key(problem.size());
  std::vector<Time> ends(problem.size());
  const auto made = [&](int id) { return Supply{ends[id], ends[id]}; };
  std::vector<int> last_of(problem.jobs.size(), kNone);
  for (const int id : from.sequence) {
    const Task& task = problem.tasks[id];
    Interval slot = timetable.slot(id);
    key[id] = static_cast<double>(slot.from);
    if (awaited[id] && !task.frozen) {
      plan.option[id] = random.below(task.options.size());
      if (random.chance(kQuickestOption) && task.options[plan.option[id]].duration > shortest_time(task))
        plan.option[id] =
            static_cast<int>(std::ranges::min_element(task.options, {}, &Option::duration) - task.options.begin());
      if (!plan.hints.empty()) plan.hints[id] = kNoHint;
      const Option& option = task.options[plan.option[id]];
      const Workplace& machine = problem.machines[option.machine];
      Time ready =
          std::max(problem.supply_of(id, last_of[task.job], made).first, problem.queues(option) ? machine.ready : 0);
      ready += static_cast<Time>(share * static_cast<double>(std::max<Time>(0, slot.from - ready)));
      slot = run_from(machine.calendar.get(), ready, option.duration, task.no_pause);
      // It goes before the work that it would interrupt.
      key[id] = static_cast<double>(slot.from) - random.uniform() * static_cast<double>(option.duration);
    }
    ends[id] = slot.to;
    last_of[task.job] = id;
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

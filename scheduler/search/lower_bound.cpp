#include "scheduler/search/lower_bound.h"

#include <map>
#include <numeric>

namespace batsched {
namespace {

/// Groups are compared pairwise, so only the busiest count beside single machines.
constexpr std::size_t kGroupsCompared = 64;

struct GroupLoad {
  Time work = 0;
  Time head = kNever;
  Time tail = kNever;

  void add(const GroupLoad& other) {
    work += other.work;
    head = std::min(head, other.head);
    tail = std::min(tail, other.tail);
  }
};

/// Each task's earliest start and end if it met no other work.
std::vector<Interval> unhindered_slots(const Problem& problem) {
  std::vector<Interval> slots;
  const auto made_at_best = [&](int id) { return Supply{slots[id].from, slots[id].to}; };
  for (int id = 0; id < problem.size(); ++id) {
    const Task& task = problem.tasks[id];
    const Time ready = problem.supply_of(id, kNone, made_at_best).first;
    Interval& best = slots.emplace_back(Interval{kNever, kNever});
    for (const Option& option : task.options) {
      const Workplace& machine = problem.machines[option.machine];
      const Time free = problem.queues(option) ? machine.ready : 0;
      const Interval slot = earliest_slot(machine.calendar.get(), ready, free, 0, option.duration, task.no_pause);
      best = {std::min(best.from, slot.from), std::min(best.to, slot.to)};
    }
  }
  return slots;
}

Time earliest_job_end(const Problem& problem, const Job& job, const std::vector<Interval>& slots) {
  Time end = job.busy_until;
  Time first_start = kNever;
  Time work = 0;
  Time last_wait = 0;
  for (int id = job.first; id < job.last; ++id) {
    const Task& task = problem.tasks[id];
    end = std::max(end, slots[id].to);
    first_start = std::min(first_start, slots[id].from);
    const bool overlaps =
        std::any_of(task.after.begin(), task.after.end(), [](const Arc& arc) { return arc.transfer; });
    if (!overlaps) work += shortest_stay(task);
    last_wait = std::max(last_wait, task.wait.length);
  }
  return job.parallel ? end : std::max(end, first_start + work - last_wait);
}

/// The smallest pool of which the task's work takes a lane for itself on every option; kNone if there is none.
int sure_pool(const Problem& problem, int id) {
  const Task& task = problem.tasks[id];
  const auto required_by_all = [&](int pool) {
    for (int option = 0; option < std::ssize(task.options); ++option) {
      const auto requirements = problem.requirements(id, option);
      const auto for_work = [&](const Requirement& requirement) {
        return requirement.pool == pool && requirement.during != During::kSetup;
      };
      if (problem.machines[task.options[option].machine].batch > 0 ||
          std::none_of(requirements.begin(), requirements.end(), for_work))
        return false;
    }
    return true;
  };
  int smallest = kNone;
  for (const Requirement& requirement : problem.requirements(id, 0)) {
    const auto& pools = problem.crews.pools;
    if (required_by_all(requirement.pool) &&
        (smallest == kNone || pools[requirement.pool].lanes.size() < pools[smallest].lanes.size()))
      smallest = requirement.pool;
  }
  return smallest;
}

Time machine_bound(const Problem& problem, const std::vector<Interval>& slots) {
  std::map<std::vector<int>, GroupLoad> groups;
  std::map<int, GroupLoad> pools;
  std::vector<Time> tails(problem.size());
  std::vector<int> machines;
  for (int id = problem.size() - 1; id >= 0; --id) {
    const Task& task = problem.tasks[id];
    for (const Arc& arc : task.after) {
      const Time next = arc.transfer ? 0 : shortest_time(problem.tasks[arc.task]);
      tails[id] = std::max(tails[id], task.wait.after(next + tails[arc.task]));
    }
    machines.clear();
    for (const Option& option : task.options) {
      if (problem.queues(option) && problem.machines[option.machine].batch == 0) machines.push_back(option.machine);
    }
    if (const int pool = sure_pool(problem, id); pool != kNone)
      pools[pool].add({shortest_time(task), slots[id].from, tails[id]});
    if (machines.size() < task.options.size()) continue;
    std::sort(machines.begin(), machines.end());
    machines.erase(std::unique(machines.begin(), machines.end()), machines.end());
    groups[machines].add({shortest_time(task), slots[id].from, tails[id]});
  }

  Time bound = 0;
  const auto raise = [&](const GroupLoad& load, Time count) {
    if (load.work > 0) bound = std::max(bound, load.head + (load.work + count - 1) / count + load.tail);
  };
  for (const auto& [pool, load] : pools) raise(load, std::ssize(problem.crews.pools[pool].lanes));
  GroupLoad all;
  std::vector<std::pair<Time, const std::vector<int>*>> busiest;
  for (const auto& [group, load] : groups) {
    raise(load, std::ssize(group));
    all.add(load);
    if (group.size() > 1) busiest.emplace_back(load.work, &group);
  }
  raise(all, std::ssize(problem.machines));
  std::stable_sort(busiest.begin(), busiest.end(), [](const auto& a, const auto& b) { return a.first > b.first; });
  busiest.resize(std::min(busiest.size(), kGroupsCompared));
  for (const auto& [work, outer] : busiest) {
    GroupLoad within;
    for (const auto& [group, load] : groups) {
      if (std::includes(outer->begin(), outer->end(), group.begin(), group.end())) within.add(load);
    }
    raise(within, std::ssize(*outer));
  }
  return bound;
}

}  // namespace

Time time_grain(const Problem& problem) {
  Time grain = 0;
  for (const Lane& lane : problem.crews.lanes) grain = std::gcd(grain, lane.calendar ? 1 : lane.free_from);
  for (const Task& task : problem.tasks) {
    grain = std::gcd(grain, std::gcd(task.release, task.wait.length));
    grain = std::gcd(grain, std::gcd(task.last_pieces, std::max<Time>(0, task.setup_state.own_setup)));
    for (const Mode& mode : task.modes) grain = std::gcd(grain, std::gcd(mode.after_transfer, mode.for_transfer));
    for (const Option& option : task.options) grain = std::gcd(grain, option.duration);
  }
  for (const Workplace& machine : problem.machines) {
    if (machine.calendar) return 1;
    grain = std::gcd(grain, machine.ready);
    grain = std::gcd(grain, std::gcd(machine.default_setup, machine.setups.grain()));
  }
  return std::max<Time>(grain, 1);
}

Cost lower_bound(const Problem& problem) {
  const std::vector<Interval> slots = unhindered_slots(problem);
  const Time grain = time_grain(problem);
  Time makespan = std::max(problem.busy_until, (machine_bound(problem, slots) + grain - 1) / grain * grain);
  Cost bound{0, 0, 0, 0};
  for (const Job& job : problem.jobs) {
    const Time end = earliest_job_end(problem, job, slots);
    bound.penalty += job.tardiness(end);
    bound.completion += static_cast<double>(end);
    makespan = std::max(makespan, end);
  }
  bound.makespan = static_cast<double>(makespan);
  return bound;
}

}  // namespace batsched

#include "scheduler/shop/carry.h"

#include <queue>

#include "scheduler/search/timetable.h"

namespace batsched {
namespace {

class Carrier {
 public:
  Carrier(const Problem& problem, const std::vector<Hint>& hints, Entry entry)
      : problem_(problem),
        hints_(hints),
        entry_(entry),
        timetable_(problem),
        unmet_(problem.size()),
        placed_(problem.size()),
        frozen_(problem.machines.size()),
        parked_(problem.machines.size()),
        job_work_(problem.jobs.size()) {
    plan_.option.resize(problem.size());
    for (int task = 0; task < problem.size(); ++task) {
      unmet_[task] = static_cast<int>(problem.tasks[task].before.size());
      job_work_[problem.tasks[task].job] += shortest_time(problem.tasks[task]) + problem.tasks[task].wait_after;
      any_yield_ |= hints[task].yields;
      if (hints[task].frozen && problem.queues(hinted(task))) frozen_[hinted(task).machine].push_back(task);
    }
    for (auto& line : frozen_)
      std::sort(line.begin(), line.end(), [&](int a, int b) { return hints[a].start > hints[b].start; });
  }

  Plan run() {
    for (int task = 0; task < problem_.size(); ++task) {
      if (unmet_[task] == 0) offer(task);
    }
    for (const Placement& frozen : problem_.frozen) place(frozen.task, frozen.option);
    while (std::ssize(plan_.sequence) < problem_.size()) {
      while (ready_.empty()) break_deadlock();
      const int task = std::get<2>(ready_.top());
      ready_.pop();
      if (!placed_[task]) place_or_park(task);
    }
    evaluate(problem_, plan_);
    return std::move(plan_);
  }

 private:
  const Option& hinted(int task) const { return problem_.tasks[task].options[hints_[task].option]; }

  void offer(int id) {
    const Task& task = problem_.tasks[id];
    Time turn = hints_[id].start;
    if (turn == kNever) {
      turn = timetable_.ready(id);
      const Time due = problem_.jobs[task.job].due;
      if (entry_ == Entry::kInTime && due != kNever) turn = std::max(turn, due - 2 * job_work_[task.job]);
      if (entry_ == Entry::kLast || (entry_ == Entry::kInTime && due == kNever)) turn += kNever;
      if (entry_ == Entry::kAtOnce && turn == 0) turn = -kNever / 2;
    }
    // Of two that start together, the one that takes no time came first.
    ready_.push({turn, hints_[id].end, id});
    if (any_yield_) offered_.push_back(id);
  }

  /// The first task in the machine's queue that can go before `waiting` without delaying it; kNone if there is none.
  int filler_before(int waiting, int option) {
    std::erase_if(offered_, [&](int task) { return placed_[task]; });
    const Task& task = problem_.tasks[waiting];
    const Option& place = task.options[option];
    const Workplace& machine = problem_.machines[place.machine];
    const Time start = timetable_.try_slot(waiting, option).from;
    int first = kNone;
    for (const int other : offered_) {
      const Hint& hint = hints_[other];
      if (hint.option == kNone || hinted(other).machine != place.machine || !problem_.queues(hinted(other))) continue;
      if (other == waiting || !may_enter(other, hinted(other)) || (first != kNone && hints_[first].start <= hint.start))
        continue;
      const Time setup =
          machine.setup({problem_.tasks[other].family, hinted(other).setup_row}, {task.family, place.setup_row});
      const Time free = timetable_.try_slot(other, hint.option).to;
      if (earliest_slot(machine.calendar.get(), 0, free, setup, place.duration, task.no_pause).from <= start &&
          is_next_of_its_order(other))
        first = other;
    }
    return first;
  }

  bool is_next_of_its_order(int task) const {
    const Job& job = problem_.jobs[problem_.tasks[task].job];
    for (int other = job.first; other < job.last && !job.parallel; ++other) {
      if (!placed_[other] && hints_[other].start < hints_[task].start) return false;
    }
    return true;
  }

  bool may_enter(int task, const Option& option) const {
    return !problem_.queues(option) || frozen_[option.machine].empty() || frozen_[option.machine].back() == task;
  }

  void place_or_park(int id) {
    const Task& task = problem_.tasks[id];
    int option = hints_[id].option;
    if (option == kNone) {
      Time least = 0;
      for (int candidate = 0; candidate < std::ssize(task.options); ++candidate) {
        const Option& choice = task.options[candidate];
        Time cost = timetable_.try_slot(id, candidate).to + choice.duration;
        if (!may_enter(id, choice))
          cost = std::max(cost, hints_[frozen_[choice.machine].front()].end + 2 * choice.duration);
        if (option != kNone && cost >= least) continue;
        least = cost;
        option = candidate;
      }
    }
    if (!may_enter(id, task.options[option])) return parked_[task.options[option].machine].push_back(id);
    while (hints_[id].yields && problem_.queues(task.options[option])) {
      const int filler = filler_before(id, option);
      if (filler == kNone) break;
      place(filler, hints_[filler].option);
    }
    place(id, option);
  }

  /// Frozen work waits for work that is parked behind it, so a turn has become impossible to keep.
  void break_deadlock() {
    for (int machine = 0; machine < std::ssize(parked_); ++machine) {
      if (!parked_[machine].empty() && !frozen_[machine].empty()) return release(machine);
    }
  }

  void release(int machine) {
    frozen_[machine].pop_back();
    auto& parked = parked_[machine];
    const auto waiting = std::partition(parked.begin(), parked.end(), [&](int task) {
      return !frozen_[machine].empty() && frozen_[machine].back() != task;
    });
    std::for_each(waiting, parked.end(), [&](int task) { offer(task); });
    parked.erase(waiting, parked.end());
  }

  void place(int id, int option) {
    const Task& task = problem_.tasks[id];
    timetable_.append(id, option);
    plan_.sequence.push_back(id);
    plan_.option[id] = option;
    placed_[id] = true;
    const int machine = task.options[option].machine;
    if (!frozen_[machine].empty() && frozen_[machine].back() == id) release(machine);
    for (const Arc& arc : task.after) {
      if (--unmet_[arc.task] == 0) offer(arc.task);
    }
  }

  using Turn = std::tuple<Time, Time, int>;

  const Problem& problem_;
  const std::vector<Hint>& hints_;
  Entry entry_;
  Timetable timetable_;
  Plan plan_;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> ready_;
  std::vector<int> unmet_;
  std::vector<bool> placed_;
  std::vector<std::vector<int>> frozen_;  ///< By machine, the next at the back.
  std::vector<std::vector<int>> parked_;
  std::vector<Time> job_work_;
  bool any_yield_ = false;
  std::vector<int> offered_;  ///< Kept only if any task yields.
};

}  // namespace

Plan carry(const Problem& problem, const std::vector<Hint>& hints, Entry entry) {
  return Carrier(problem, hints, entry).run();
}

Sketch sketch_of(const KeyedProblem& keyed, const Plan& plan) {
  const Timetable timetable(keyed.problem, plan);
  Sketch sketch;
  sketch.strokes.reserve(plan.sequence.size());
  for (const int task : plan.sequence) {
    const int machine = keyed.problem.tasks[task].options[plan.option[task]].machine;
    const Interval slot = timetable.slot(task);
    sketch.strokes.push_back(
        {keyed.task_keys[task], keyed.machine_keys[machine], {keyed.now + slot.from, keyed.now + slot.to}});
  }
  std::sort(sketch.strokes.begin(), sketch.strokes.end(), [](const auto& a, const auto& b) { return a.task < b.task; });
  return sketch;
}

int option_for(const KeyedProblem& keyed, int task, std::uint64_t machine_key) {
  const auto& options = keyed.problem.tasks[task].options;
  for (int option = 0; option < std::ssize(options); ++option) {
    if (keyed.machine_keys[options[option].machine] == machine_key) return option;
  }
  return kNone;
}

std::vector<Hint> hints_from(const KeyedProblem& keyed, const Sketch& sketch, const Plan& fallback) {
  const Timetable timetable(keyed.problem, fallback);
  std::vector<Hint> hints;
  for (int task = 0; task < keyed.problem.size(); ++task) {
    const std::uint64_t key = keyed.task_keys[task];
    const auto stroke = std::partition_point(sketch.strokes.begin(), sketch.strokes.end(),
                                             [&](const auto& at) { return at.task < key; });
    const int option =
        stroke != sketch.strokes.end() && stroke->task == key ? option_for(keyed, task, stroke->machine) : kNone;
    hints.push_back(option != kNone ? Hint{option, stroke->slot.from - keyed.now, stroke->slot.to - keyed.now}
                                    : Hint{fallback.option[task], timetable.slot(task).from, timetable.slot(task).to});
  }
  return hints;
}

}  // namespace batsched

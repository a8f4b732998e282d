#include "scheduler/search/dispatch_rule.h"

#include <queue>
#include <set>

#include "scheduler/timing/timetable.h"

namespace batsched {
namespace {

/// A machine whose first few tasks find nobody waits, and does not ask for the rest.
constexpr int kMostRefused = 4;

/// A machine weighs only the head of its queue, which keeps long queues cheap.
int candidates_for(const Problem& problem) { return std::clamp(500'000 / std::max(1, problem.size()), 6, 32); }

class Dispatcher {
 public:
  Dispatcher(const Problem& problem, const Scale& scale, const DispatchRule& rule, Random& random)
      : problem_(problem),
        scale_(scale),
        rule_(rule),
        random_(random),
        timetable_(problem),
        queues_(problem.machines.size()),
        queued_work_(problem.machines.size()),
        coming_work_(problem.machines.size()),
        wakes_at_(problem.machines.size(), kNever),
        job_work_(problem.jobs.size()),
        path_work_(problem.size()),
        waiting_for_(problem.size()),
        not_before_(problem.size()),
        placed_(problem.size()) {
    plan_.option.resize(problem.size());
    if (problem.crewed) plan_.hints.resize(problem.size());
    timetable_.expect_frozen();
    for (int id = problem.size() - 1; id >= 0; --id) {
      const Task& task = problem.tasks[id];
      for (const Arc& arc : task.after)
        path_work_[id] = std::max(path_work_[id], task.wait.after(path_work_[arc.task]));
      path_work_[id] += shortest_time(task);
      job_work_[task.job] += shortest_stay(task);
      waiting_for_[id] = static_cast<int>(task.before.size());
      if (task.options.size() == 1) coming_work_[task.options[0].machine] += task.options[0].duration;
    }
  }

  Plan run() {
    for (int task = 0; task < problem_.size(); ++task) {
      if (waiting_for_[task] == 0) events_.push({early(problem_.tasks[task].release), kArrival, task});
    }
    for (const Placement& frozen : problem_.frozen)
      place(frozen.task, frozen.option, problem_.frozen_hint(frozen.task));
    while (!events_.empty()) {
      const auto [time, kind, subject] = events_.top();
      events_.pop();
      if (kind == kArrival && !placed_[subject]) arrive(subject, time);
      if (kind == kWake && wakes_at_[subject] == time) serve(subject, time);
    }
    evaluate(problem_, plan_, timetable_);
    return std::move(plan_);
  }

 private:
  using Queue = std::set<std::pair<double, int>>;
  enum Kind { kArrival, kWake };
  using Event = std::tuple<Time, Kind, int>;

  double units(Time time) const { return static_cast<double>(time) / scale_.duration; }
  Time early(Time time) const { return time - static_cast<Time>(rule_.patience * scale_.duration); }

  double priority(int id, Time now) const {
    const Task& task = problem_.tasks[id];
    const Job& job = problem_.jobs[task.job];
    const double work = units(job.parallel ? path_work_[id] : std::max(path_work_[id], job_work_[task.job]));
    const double own = units(task.options[plan_.option[id]].duration);
    if (!scale_.has_deadlines) return (work - rule_.short_first * own) / rule_.slack_horizon;
    if (task.pinned_start != kNever) return 1e6;
    const double slack = job.due == kNever ? 1e3 : std::max(0.0, units(job.due - now) - rule_.lead_factor * work);
    return std::log(job.weight + 1e-9) - rule_.short_first * std::log(0.1 + own + 0.5 * work) -
           slack / rule_.slack_horizon;
  }

  void arrive(int id, Time now) {
    const Task& task = problem_.tasks[id];
    double least = std::numeric_limits<double>::infinity();
    for (int option = 0; option < std::ssize(task.options); ++option) {
      const Option& choice = task.options[option];
      const Time wait = timetable_.try_slot(id, option).to - choice.duration + queued_work_[choice.machine];
      const double cost = units(wait) + rule_.thrift * units(choice.duration) + rule_.noise * random_.uniform();
      if (cost >= least) continue;
      least = cost;
      plan_.option[id] = option;
    }
    const Option& choice = task.options[plan_.option[id]];
    if (!problem_.queues(choice) && problem_.requirements(id, plan_.option[id]).empty())
      return place(id, plan_.option[id]);
    queues_[choice.machine].insert({-priority(id, now), id});
    queued_work_[choice.machine] += choice.duration;
    wake(choice.machine, std::max(timetable_.ready(id), free_at(choice.machine, now)));
  }

  Time free_at(int machine, Time now) const {
    return problem_.machines[machine].has_queue ? timetable_.machine_free(machine) : now;
  }

  void wake(int machine, Time time) {
    if (time >= wakes_at_[machine]) return;
    wakes_at_[machine] = time;
    events_.push({time, kWake, machine});
  }

  /// High if the task's successor runs on a machine with much still to do and little at hand.
  double hunger(int id, Time now) const {
    const auto& arcs = problem_.tasks[id].after;
    if (arcs.empty() || rule_.feeding == 0) return 0;
    const auto& options = problem_.tasks[arcs[0].task].options;
    if (options.size() > 1) return 0;
    const int machine = options[0].machine;
    const Time at_hand = queued_work_[machine] + std::max<Time>(0, timetable_.machine_free(machine) - now);
    const double share = units(coming_work_[machine]) / (1e-9 + units(most_coming_));
    return rule_.feeding * share * share / (1 + 0.25 * units(at_hand));
  }

  void serve(int machine, Time now) {
    auto& queue = queues_[machine];
    wakes_at_[machine] = kNever;
    if (queue.empty()) return;
    if (rule_.feeding > 0 && plan_.sequence.size() % 16 == 0) {
      most_coming_ = *std::max_element(coming_work_.begin(), coming_work_.end());
    }
    auto best = queue.end();
    double highest = -std::numeric_limits<double>::infinity();
    Time soonest = kNever;
    int left = candidates_for(problem_);
    int refused = 0;
    for (auto entry = queue.begin(); entry != queue.end() && left-- > 0; ++entry) {
      const int id = entry->second;
      const Time ready = timetable_.ready(id);
      if (early(ready) > now) {
        soonest = std::min(soonest, ready);
        continue;
      }
      double score = priority(id, now) + hunger(id, now) + rule_.noise * random_.uniform();
      if (score <= highest) continue;
      // People and tools are not booked far ahead, since better work may come for them meanwhile.
      const Time ahead = now + static_cast<Time>(std::max(rule_.patience, rule_.booking_ahead) * scale_.duration);
      Time lost = 0;
      if (not_before_[id] <= ahead) {
        lost = timetable_.try_slot(id, plan_.option[id]).from - now;
        if (!problem_.tasks[id].modes.empty()) not_before_[id] = now + lost - timetable_.setup(id, plan_.option[id]);
      }
      if (not_before_[id] > ahead) {
        soonest = std::min(soonest, not_before_[id]);
        if (++refused == kMostRefused) break;
        continue;
      }
      score -= rule_.setup_aversion * units(lost);
      if (score <= highest) continue;
      highest = score;
      best = entry;
    }
    if (best == queue.end()) return wake(machine, soonest);
    const int id = best->second;
    take(machine, best);
    if (problem_.machines[machine].batch > 0) fill(machine, id);
    wake(machine, free_at(machine, now));
  }

  Queue::iterator take(int machine, Queue::iterator entry, const PlacementHint& hint = kNoHint) {
    const int id = entry->second;
    queued_work_[machine] -= problem_.tasks[id].options[plan_.option[id]].duration;
    place(id, plan_.option[id], hint);
    return queues_[machine].erase(entry);
  }

  /// Adds to an oven's batch what is at hand and fits.
  void fill(int machine, int opener) {
    constexpr PlacementHint kWaits{.batching = Batching::kJoins};
    int left = candidates_for(problem_);
    for (auto entry = queues_[machine].begin(); entry != queues_[machine].end() && left > 0;) {
      const int id = entry->second;
      bool joins = false;
      if (problem_.tasks[id].setup_state.family == problem_.tasks[opener].setup_state.family &&
          early(timetable_.ready(id)) <= timetable_.slot(opener).from) {
        timetable_.try_slot(id, plan_.option[id], kWaits);
        joins = timetable_.booking(id).joined;
        left -= joins ? 0 : 1;
      }
      entry = joins ? take(machine, entry, kWaits) : std::next(entry);
    }
  }

  void place(int id, int option, const PlacementHint& hint = kNoHint) {
    const Task& task = problem_.tasks[id];
    timetable_.append(id, option, hint);
    if (problem_.crewed) plan_.hints[id] = hint;
    plan_.sequence.push_back(id);
    plan_.option[id] = option;
    placed_[id] = true;
    job_work_[task.job] -= shortest_stay(task);
    if (task.options.size() == 1) coming_work_[task.options[0].machine] -= task.options[0].duration;
    for (const Arc& arc : task.after) {
      if (--waiting_for_[arc.task] == 0) events_.push({early(timetable_.ready(arc.task)), kArrival, arc.task});
    }
  }

  const Problem& problem_;
  const Scale& scale_;
  const DispatchRule& rule_;
  Random& random_;
  Timetable timetable_;
  Plan plan_;
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events_;
  std::vector<Queue> queues_;
  std::vector<Time> queued_work_;
  std::vector<Time> coming_work_;  ///< By machine: what no other can do.
  Time most_coming_ = 0;
  std::vector<Time> wakes_at_;
  std::vector<Time> job_work_;
  std::vector<Time> path_work_;
  std::vector<int> waiting_for_;
  std::vector<Time> not_before_;  ///< By task: when its people and tools were last seen to be free.
  std::vector<bool> placed_;
};

}  // namespace

DispatchRule DispatchRule::random(Random& random) {
  return {.slack_horizon = random.log_uniform(1, 30),
          .lead_factor = random.uniform(1, 3),
          .short_first = random.uniform(0, 2),
          .setup_aversion = random.log_uniform(0.5, 10),
          .patience = random.chance(0.5) ? 0 : random.uniform(0, 0.7),
          .booking_ahead = random.uniform(0.2, 1),
          .thrift = random.log_uniform(1, 100),
          .feeding = random.chance(0.4) ? 0 : random.log_uniform(0.5, 20),
          .noise = random.log_uniform(0.01, 0.5)};
}

DispatchRule DispatchRule::varied(Random& random) const {
  DispatchRule rule = *this;
  for (double* value : {&rule.slack_horizon, &rule.lead_factor, &rule.short_first, &rule.setup_aversion, &rule.patience,
                        &rule.booking_ahead, &rule.thrift, &rule.feeding, &rule.noise}) {
    *value *= random.log_uniform(0.7, 1.4);
  }
  return rule;
}

Plan dispatch(const Problem& problem, const Scale& scale, const DispatchRule& rule, Random& random) {
  return Dispatcher(problem, scale, rule, random).run();
}

}  // namespace batsched

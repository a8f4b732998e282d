#include "scheduler/search/energy.h"

#include <bit>
#include <cassert>

namespace batsched {
namespace {

/// Calendars and new critical paths can make an estimate too high, so it gets this many task durations of grace.
constexpr double kEstimateDoubt = 0.5;
constexpr double kPropagationDoubt = 0.35;

}  // namespace

Energy::Energy(Graph& graph, const Scale& scale)
    : graph_(graph),
      problem_(graph.problem()),
      unit_(scale.duration),
      pull_(graph.none() + 1),
      standing_(graph.size()),
      job_end_(problem_.jobs.size()),
      job_last_(problem_.jobs.size()),
      dirty_(graph.size() / 64 + 1),
      first_dirty_(graph.size()),
      delay_(graph.none() + 1),
      job_changed_(problem_.jobs.size()) {}

void Energy::reset(const Aim& aim) {
  aim_ = aim;
  foresight_ = tardiness_ = pin_delay_ = 0;
  pin_weight_ = aim.pin_weight(problem_);
  moves_ = 0;
  for (const int task : graph_.sequence()) {
    time_task(task);
    standing_[task] = standing(task);
    moves_ += standing_[task].moved;
    foresight_ += problem_.tasks[task].delay_price * static_cast<double>(graph_[task].end) +
                  problem_.busy_price * static_cast<double>(standing_[task].busy);
    pin_delay_ += pin_delay(task, graph_[task].start);
    mark(task);
  }
  for (int job = 0; job < std::ssize(job_end_); ++job) {
    job_last_[job] = last_task(job);
    job_end_[job] = job_end(job, job_last_[job]);
    foresight_ += problem_.jobs[job].risk(job_end_[job]);
    tardiness_ += problem_.jobs[job].tardiness(job_end_[job]);
  }

  update_pulls();
}

Tally Energy::tally() const {
  Tally tally{pin_delay_, 0, foresight_, moves_, static_cast<double>(problem_.busy_until)};
  for (std::size_t job = 0; job < job_end_.size(); ++job) tally.add_end(problem_.jobs[job], job_end_[job]);
  return tally;
}

inline void Energy::time_task(int task) {
  Node& node = graph_[task];
  const Node& previous = graph_[node.prev[kWorkpiece]];
  Time ready = previous.end + previous.wait;
  int cause = ready >= node.release ? node.prev[kWorkpiece] : graph_.none();
  ready = std::max(ready, node.release);
  if (node.linked) {
    for (const Arc& arc : problem_.tasks[task].before) {
      if (graph_[arc.task].end + arc.lag <= ready) continue;
      ready = graph_[arc.task].end + arc.lag;
      cause = arc.task;
    }
  }
  const Time free = graph_[node.prev[kMachine]].end;
  const Interval slot = earliest_slot(node.calendar, ready, free, node.setup, node.duration, node.no_pause);
  node.cause = free + node.setup >= ready ? node.prev[kMachine] : cause;
  node.start = slot.from;
  node.end = slot.to;
}

/// A stand-in for moves.h that needs only neighbours: a task counts as moved if it left its machine, or stands right
/// behind one that it stood before.
Energy::Standing Energy::standing(int task) const {
  const Node& node = graph_[task];
  Standing standing{node.duration + node.setup, 0};
  if (problem_.move_price == 0) return standing;
  const Task& spec = problem_.tasks[task];
  if (spec.home_machine == kNone) return standing;
  const int before = node.prev[kMachine];
  const bool overtaken = graph_.is_task(before) && problem_.tasks[before].home_machine == spec.home_machine &&
                         problem_.tasks[before].home_turn > spec.home_turn;
  standing.moved = spec.options[node.option].machine != spec.home_machine || overtaken ? 1 : 0;
  return standing;
}

inline int Energy::last_task(int job) const {
  const Job& spec = problem_.jobs[job];
  if (!spec.parallel) return graph_.last_of(job);
  int last = spec.first;
  for (int task = spec.first + 1; task < spec.last; ++task) last = graph_[task].end >= graph_[last].end ? task : last;
  return last;
}

inline Time Energy::job_end(int job, int last) const {
  return std::max(graph_[last].end, problem_.jobs[job].busy_until);
}

inline double Energy::job_energy(int job, Time end) const { return aim_.energy(problem_.jobs[job], end); }
inline double Energy::job_slope(int job, Time end) const { return aim_.slope(problem_.jobs[job], end); }

inline double Energy::pin_delay(int task, Time start) const {
  if (!graph_[task].pinned) return 0;
  return static_cast<double>(std::max<Time>(0, start - problem_.tasks[task].pinned_start));
}

inline double Energy::own_pull(int task) const {
  const Node& node = graph_[task];
  const double pin = pin_delay(task, node.start) > 0 ? pin_weight_ : 0;
  return pin + aim_.tardiness * problem_.tasks[task].delay_price +
         (job_last_[node.job] == task ? job_slope(node.job, node.end) : 0);
}

inline void Energy::mark(int node) {
  const int rank = graph_.rank(node);
  if (rank == kNone) return;
  dirty_[rank >> 6] |= std::uint64_t{1} << (rank & 63);
  first_dirty_ = std::min(first_dirty_, rank);
  last_dirty_ = std::max(last_dirty_, rank);
}

double Energy::estimate(int behind, std::span<const Placement> run, int follower) const {
  const Workplace& machine = problem_.machines[graph_[behind].machine];
  Time free = graph_[behind].end;
  Tooling tooling = graph_[behind].tooling;
  double change = 0;
  const auto place = [&](int task, Time duration, const Tooling& needed, double pull) {
    const Node& node = graph_[task];
    const Time setup = machine.setup(tooling, needed);
    free = earliest_slot(machine.calendar.get(), graph_.order_ready(task), free, setup, duration, node.no_pause).to;
    tooling = needed;
    change += pull * static_cast<double>(free - node.end) +
              aim_.busy * static_cast<double>(duration + setup - node.duration - node.setup);
  };
  for (const auto [task, option] : run) {
    const Node& node = graph_[task];
    const Option& choice = problem_.tasks[task].options[option];
    const int next = node.next[kMachine];
    const double through_machine = graph_[next].cause == task ? pull_[next] : 0;
    place(task, choice.duration, problem_.tasks[task].tooling_on(choice), pull_[task] - through_machine);
  }
  if (graph_.is_task(follower)) place(follower, graph_[follower].duration, graph_[follower].tooling, pull_[follower]);
  return change - kEstimateDoubt * unit_;
}

bool Energy::try_change(double allowance) {
  double rise = 0;
  changed_tasks_.clear();
  for (const int task : graph_.touched()) {
    const int rank = graph_.rank(task);
    if (rank == kNone || ((dirty_[rank >> 6] >> (rank & 63)) & 1) != 0) continue;
    mark(task);
    changed_tasks_.push_back(task);
    const Standing now = standing(task);
    rise += aim_.busy * static_cast<double>(now.busy - standing_[task].busy) +
            aim_.moves * problem_.move_price * (now.moved - standing_[task].moved);
  }
  saved_.clear();
  changed_jobs_.clear();
  bool kept = propagate(rise, allowance, last_dirty_);
  if (kept) {
    rise += settle_jobs();
    kept = rise <= allowance;
  }
  for (const Saved& old : saved_) delay_[old.task] = 0;
  if (kept) {
    commit();
    return true;
  }
  for (const Saved& old : saved_) {
    Node& node = graph_[old.task];
    node.cause = old.cause;
    node.start = old.start;
    node.end = old.end;
  }
  graph_.undo();
  return false;
}

/// Times what changed, in topological order. Past the last relocated task, the running estimate can only grow.
bool Energy::propagate(double rise, double allowance, int last_changed_rank) {
  const int* sequence = graph_.sequence().data();
  bool hopeful = true;
  for (int word = first_dirty_ >> 6; word <= last_dirty_ >> 6; ++word) {
    while (hopeful && dirty_[word] != 0) {
      const int rank = word * 64 + std::countr_zero(dirty_[word]);
      dirty_[word] &= dirty_[word] - 1;
      const int task = sequence[rank];
      const Node& node = graph_[task];
      const Saved old = saved_.emplace_back(Saved{task, node.cause, node.start, node.end});
      time_task(task);
      const Time delay = delay_[task] = node.end - old.end;
      const auto add_pull = [&](const Saved& at) {
        rise += pull_[at.task] * static_cast<double>(delay_[at.task] - delay_[at.cause]);
      };
      // A relocated task's old cause may come after it now, so those delays are summed when all are known.
      if (rank == last_changed_rank) std::for_each(saved_.begin(), saved_.end(), add_pull);
      if (rank > last_changed_rank) add_pull(old);
      if (delay != 0) {
        mark(node.next[kMachine]);
        mark(node.next[kWorkpiece]);
        if (node.linked) {
          for (const Arc& arc : problem_.tasks[task].after) mark(arc.task);
        }
        if (job_last_[node.job] == task && graph_.last_of(node.job) == task) {
          rise += job_energy(node.job, node.end) - job_energy(node.job, old.end) -
                  job_slope(node.job, old.end) * static_cast<double>(delay);
        }
      }
      hopeful = rank < last_changed_rank || rise <= allowance + kPropagationDoubt * unit_;
    }
    dirty_[word] = 0;
  }
  first_dirty_ = graph_.size();
  last_dirty_ = 0;
  return hopeful;
}

/// The exact change in what jobs and pins add.
double Energy::settle_jobs() {
  double rise = 0;
  for (const Saved& old : saved_) {
    const Node& node = graph_[old.task];
    rise += aim_.tardiness * problem_.tasks[old.task].delay_price * static_cast<double>(node.end - old.end);
    if (node.pinned) rise += pin_weight_ * (pin_delay(old.task, node.start) - pin_delay(old.task, old.start));
    if (node.next[kWorkpiece] != graph_.none() || job_changed_[node.job] != 0) continue;
    job_changed_[node.job] = 1;
    changed_jobs_.push_back(node.job);
    rise += job_energy(node.job, job_end(node.job, last_task(node.job))) - job_energy(node.job, job_end_[node.job]);
  }
  for (const int job : changed_jobs_) job_changed_[job] = 0;
  return rise;
}

void Energy::commit() {
  for (const int task : changed_tasks_) {
    const Standing now = standing(task);
    moves_ += now.moved - standing_[task].moved;
    foresight_ += problem_.busy_price * static_cast<double>(now.busy - standing_[task].busy);
    standing_[task] = now;
    mark(task);
  }
  for (const int job : changed_jobs_) {
    const int last = last_task(job);
    const Time end = job_end(job, last);
    if (last != job_last_[job] || job_slope(job, end) != job_slope(job, job_end_[job])) {
      mark(job_last_[job]);
      mark(last);
    }
    tardiness_ += problem_.jobs[job].tardiness(end) - problem_.jobs[job].tardiness(job_end_[job]);
    foresight_ += problem_.jobs[job].risk(end) - problem_.jobs[job].risk(job_end_[job]);
    job_last_[job] = last;
    job_end_[job] = end;
  }
  for (const Saved& old : saved_) {
    const Node& node = graph_[old.task];
    foresight_ += problem_.tasks[old.task].delay_price * static_cast<double>(node.end - old.end);
    if (node.pinned) {
      pin_delay_ += pin_delay(old.task, node.start) - pin_delay(old.task, old.start);
      mark(old.task);
    }
    if (node.cause == old.cause) continue;
    mark(old.cause);
    mark(node.cause);
  }
  graph_.keep();
  update_pulls();
}

void Energy::update_pulls() {
  for (int word = last_dirty_ >> 6; word >= first_dirty_ >> 6; --word) {
    while (dirty_[word] != 0) {
      const int bit = 63 - std::countl_zero(dirty_[word]);
      dirty_[word] ^= std::uint64_t{1} << bit;
      const int task = graph_.sequence()[word * 64 + bit];
      const Node& node = graph_[task];
      const auto from = [&](int next) { return graph_[next].cause == task ? pull_[next] : 0; };
      double pull = own_pull(task) + from(node.next[kMachine]);
      if (node.next[kWorkpiece] != node.next[kMachine]) pull += from(node.next[kWorkpiece]);
      if (node.linked) {
        for (const Arc& arc : problem_.tasks[task].after) {
          if (arc.task != node.next[kMachine] && arc.task != node.next[kWorkpiece]) pull += from(arc.task);
        }
      }
      if (pull == pull_[task]) continue;
      pull_[task] = pull;
      mark(node.cause);
    }
  }
  first_dirty_ = graph_.size();
  last_dirty_ = 0;
}

}  // namespace batsched

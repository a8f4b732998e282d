#include "scheduler/search/walks/energy.h"

#include <bit>

namespace batsched {
namespace {

/// An estimate errs by about the delay costs. So a change is given up only if it looks dearer than allowed by what this
/// share of a task's time costs at the mean delay cost.
constexpr double kPropagationDoubt = 0.5;

/// On which a machine's times differ by work alone.
double open_clock(const Node& node, Time time) {
  return static_cast<double>(node.calendar == nullptr ? time : node.calendar->open_clock(time));
}

}  // namespace

Energy::Energy(Graph& graph, const Scale& scale)
    : graph_(graph),
      problem_(graph.problem()),
      unit_(scale.duration),
      ties_(graph.none() + 1),
      place_costs_(graph.size()),
      job_end_(problem_.jobs.size()),
      job_last_(problem_.jobs.size()),
      dirty_(graph.size() / 64 + 1),
      first_dirty_(graph.size()),
      delay_(graph.none() + 1),
      job_changed_(problem_.jobs.size()) {
  for (const Task& task : problem_.tasks) delay_prices_.push_back(task.delay_price);
}

void Energy::reset(const Objective& objective) {
  objective_ = objective;
  blur_ = Blur(objective.blur);
  foresight_ = tardiness_ = pin_delay_ = 0;
  pin_weight_ = objective.pin_weight(problem_);
  moves_ = 0;
  for (const int task : graph_.sequence()) {
    time_task(task);
    place_costs_[task] = place_cost(task);
    moves_ += place_costs_[task].moved;
    foresight_ += delay_prices_[task] * static_cast<double>(graph_[task].end) +
                  problem_.busy_price * static_cast<double>(place_costs_[task].busy);
    pin_delay_ += pin_delay(task, graph_[task].start);
  }
  for (int job = 0; job < std::ssize(job_end_); ++job) {
    job_last_[job] = last_task(job);
    job_end_[job] = job_end(job, job_last_[job]);
    foresight_ += problem_.jobs[job].risk(job_end_[job]);
    tardiness_ += problem_.jobs[job].tardiness(job_end_[job]);
  }
  update_delay_costs();
}

inline void Energy::note_ties(int task) {
  const Node& node = graph_[task];
  Tie& tie = ties_[task];
  tie.price = objective_.tardiness * delay_prices_[task] + (pin_delay(task, node.start) > 0 ? pin_weight_ : 0);
  tie.machine = node.prev[kMachine];
  tie.order = order_cause(task);
  tie.machine_share = blur_.share(machine_ready(node), open_clock(node, graph_.order_ready(task)));
}

void Energy::update_delay_costs() {
  doubt_ = 0;
  for (Tie& tie : ties_) tie.delay_cost = 0;
  for (int rank = graph_.size(); rank-- > 0;) {
    const int task = graph_.sequence()[rank];
    Tie& tie = ties_[task];
    note_ties(task);
    tie.delay_cost += tie.price + job_delay_cost(task);
    doubt_ += tie.delay_cost;
    ties_[tie.machine].delay_cost += tie.machine_share * tie.delay_cost;
    ties_[tie.order].delay_cost += (1 - tie.machine_share) * tie.delay_cost;
  }
  doubt_ *= kPropagationDoubt * unit_ / graph_.size();
}

CostTerms Energy::terms() const {
  CostTerms terms{pin_delay_, 0, foresight_, moves_, static_cast<double>(problem_.busy_until)};
  for (std::size_t job = 0; job < job_end_.size(); ++job) terms.add_end(problem_.jobs[job], job_end_[job]);
  return terms;
}

inline void Energy::time_task(int task) {
  Node& node = graph_[task];
  const Interval slot = earliest_slot(node.calendar, graph_.order_ready(task), graph_[node.prev[kMachine]].end,
                                      node.setup, node.duration, node.no_pause);
  node.start = slot.from;
  node.end = slot.to;
}

/// The task of its order, or of an awaited one, that lets it start last; `none()` if its release does.
inline int Energy::order_cause(int task) const {
  const Node& node = graph_[task];
  const Node& previous = graph_[node.prev[kWorkpiece]];
  const Time ready = graph_.order_ready(task);
  if (previous.end + previous.wait == ready) return node.prev[kWorkpiece];
  if (!node.linked) return graph_.none();
  for (const Arc& arc : problem_.tasks[task].before) {
    if (graph_[arc.task].end + arc.lag == ready) return arc.task;
  }
  return graph_.none();
}

inline double Energy::machine_ready(const Node& node) const {
  return open_clock(node, graph_[node.prev[kMachine]].end) + static_cast<double>(node.setup);
}

/// A stand-in for moves.h that needs only neighbours: a task counts as moved if it left its machine, or stands right
/// behind one that it stood before.
Energy::PlaceCost Energy::place_cost(int task) const {
  const Node& node = graph_[task];
  PlaceCost place_cost{node.duration + node.setup, 0};
  if (problem_.move_price == 0) return place_cost;
  const Task& spec = problem_.tasks[task];
  if (spec.home_machine == kNone) return place_cost;
  const int before = node.prev[kMachine];
  const bool overtaken = graph_.is_task(before) && problem_.tasks[before].home_machine == spec.home_machine &&
                         problem_.tasks[before].home_turn > spec.home_turn;
  place_cost.moved = spec.options[node.option].machine != spec.home_machine || overtaken ? 1 : 0;
  return place_cost;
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

inline double Energy::job_energy(int job, Time end) const { return objective_.energy(problem_.jobs[job], end); }

inline double Energy::pin_delay(int task, Time start) const {
  if (!graph_[task].pinned) return 0;
  return static_cast<double>(std::max<Time>(0, start - problem_.tasks[task].pinned_start));
}

/// What its job's end adds to the task's delay cost.
inline double Energy::job_delay_cost(int task) const {
  const Node& node = graph_[task];
  if (job_last_[node.job] != task) return 0;
  const auto width = static_cast<Time>(objective_.blur) + 1;
  return (job_energy(node.job, node.end + width) - job_energy(node.job, node.end - width)) /
         static_cast<double>(2 * width);
}

inline void Energy::mark(int node) {
  const int rank = graph_.rank(node);
  if (rank == kNone) return;
  dirty_[rank >> 6] |= std::uint64_t{1} << (rank & 63);
  first_dirty_ = std::min(first_dirty_, rank);
  last_dirty_ = std::max(last_dirty_, rank);
}

/// What it costs that a task is let start at `to` instead of `from`, by the predecessor in its order.
inline double Energy::handed_on(int task, Time from, Time to) const {
  const Node& node = graph_[task];
  // When all else lets it start. If it waits anyway, that may be for a calendar.
  const auto rest = static_cast<double>(node.start > from ? node.start : graph_[node.prev[kMachine]].end + node.setup);
  return ties_[task].delay_cost *
         (blur_.later(static_cast<double>(to), rest) - blur_.later(static_cast<double>(from), rest));
}

/// What a new end of the task costs its job and the tasks that follow it there.
inline double Energy::onward(int task, Time end) const {
  const Node& node = graph_[task];
  const int next = node.next[kWorkpiece];
  double change = ties_[task].price * static_cast<double>(end - node.end);
  if (graph_.is_task(next)) {
    change += handed_on(next, node.end + node.wait, end + node.wait);
  } else if (job_last_[node.job] == task) {
    change += job_energy(node.job, end) - job_energy(node.job, node.end);
  }
  if (!node.linked) return change;
  for (const Arc& arc : problem_.tasks[task].after) {
    if (arc.task != next) change += handed_on(arc.task, node.end + arc.lag, end + arc.lag);
  }
  return change;
}

double Energy::estimate(int behind, std::span<const Placement> run, int follower) const {
  const Workplace& machine = problem_.machines[graph_[behind].machine];
  Time free = graph_[behind].end;
  SetupState setup_state = graph_[behind].setup_state;
  double change = 0;
  Time busy = 0;
  for (const auto [task, option] : run) {
    const Node& node = graph_[task];
    SetupState needed = node.setup_state;
    Time duration = node.duration;
    if (option != node.option) {
      const Option& choice = problem_.tasks[task].options[option];
      needed.row = choice.setup_row;
      duration = choice.duration;
    }
    const Time setup = machine.setup(setup_state, needed);
    free = earliest_slot(machine.calendar.get(), graph_.order_ready(task), free, setup, duration, node.no_pause).to;
    setup_state = needed;
    busy += duration + setup - node.duration - node.setup;
    change += onward(task, free);
  }
  if (graph_.is_task(follower)) {
    const Node& node = graph_[follower];
    const Time setup = machine.setup(setup_state, node.setup_state);
    const double ready = open_clock(node, graph_.order_ready(follower));
    busy += setup - node.setup;
    change += ties_[follower].delay_cost * (blur_.later(open_clock(node, free) + static_cast<double>(setup), ready) -
                                            blur_.later(machine_ready(node), ready));
  }
  return change + objective_.busy * static_cast<double>(busy);
}

bool Energy::try_change(double allowance) {
  double rise = 0;
  changed_tasks_.clear();
  for (const int task : graph_.touched()) {
    const int rank = graph_.rank(task);
    if (rank == kNone || ((dirty_[rank >> 6] >> (rank & 63)) & 1) != 0) continue;
    mark(task);
    changed_tasks_.push_back(task);
    const PlaceCost now = place_cost(task);
    rise += objective_.busy * static_cast<double>(now.busy - place_costs_[task].busy) +
            objective_.moves * problem_.move_price * (now.moved - place_costs_[task].moved);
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
    node.start = old.start;
    node.end = old.end;
  }
  graph_.undo();
  return false;
}

/// Times what changed, in topological order. `rise` prices the delays that are yet to be passed on by their delay
/// costs.
bool Energy::propagate(double rise, double allowance, int last_changed_rank) {
  const int* sequence = graph_.sequence().data();
  bool hopeful = true;
  for (int word = first_dirty_ >> 6; word <= last_dirty_ >> 6; ++word) {
    while (hopeful && dirty_[word] != 0) {
      const int rank = word * 64 + std::countr_zero(dirty_[word]);
      dirty_[word] &= dirty_[word] - 1;
      const int task = sequence[rank];
      const Node& node = graph_[task];
      const Saved old = saved_.emplace_back(Saved{task, node.start, node.end});
      time_task(task);
      const Time delay = delay_[task] = node.end - old.end;
      const auto add_delay_cost = [&](const Saved& at) {
        const Tie& tie = ties_[at.task];
        rise += tie.delay_cost *
                (static_cast<double>(delay_[at.task]) - tie.machine_share * static_cast<double>(delay_[tie.machine]) -
                 (1 - tie.machine_share) * static_cast<double>(delay_[tie.order]));
      };
      // What a relocated task waited for may come after it now, so those delays are summed when all are known.
      if (rank == last_changed_rank) std::for_each(saved_.begin(), saved_.end(), add_delay_cost);
      if (rank > last_changed_rank) add_delay_cost(old);
      if (delay != 0) {
        mark(node.next[kMachine]);
        mark(node.next[kWorkpiece]);
        if (node.linked) {
          for (const Arc& arc : problem_.tasks[task].after) mark(arc.task);
        }
      }
      hopeful = rank < last_changed_rank || rise <= allowance + doubt_;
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
    rise += objective_.tardiness * delay_prices_[old.task] * static_cast<double>(node.end - old.end);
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
    const PlaceCost now = place_cost(task);
    moves_ += now.moved - place_costs_[task].moved;
    foresight_ += problem_.busy_price * static_cast<double>(now.busy - place_costs_[task].busy);
    place_costs_[task] = now;
    note_ties(task);
  }
  for (const int job : changed_jobs_) {
    const int last = last_task(job);
    const Time end = job_end(job, last);
    tardiness_ += problem_.jobs[job].tardiness(end) - problem_.jobs[job].tardiness(job_end_[job]);
    foresight_ += problem_.jobs[job].risk(end) - problem_.jobs[job].risk(job_end_[job]);
    job_last_[job] = last;
    job_end_[job] = end;
  }
  for (const Saved& old : saved_) {
    const Node& node = graph_[old.task];
    foresight_ += delay_prices_[old.task] * static_cast<double>(node.end - old.end);
    if (node.pinned) pin_delay_ += pin_delay(old.task, node.start) - pin_delay(old.task, old.start);
  }
  graph_.keep();
}

}  // namespace batsched

#include "scheduler/search/walks/energy.h"

#include <bit>

namespace batsched {
namespace {

/// An estimate errs by about the delay costs. So a change is given up only if it looks dearer than allowed by what this
/// share of a task's time costs at the mean delay cost.
constexpr double kPropagationDoubt = 0.7;

/// On which a machine's times differ by work alone.
double open_clock(const Node& node, Time time) {
  return static_cast<double>(batsched::open_clock(node.calendar, time));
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
      dirty_(graph.timed() / 64 + 1),
      first_dirty_(graph.timed()),
      delay_(graph.none() + 1),
      job_changed_(problem_.jobs.size()) {
  for (const Task& task : problem_.tasks) delay_prices_.push_back(task.delay_price);
  delay_prices_.resize(graph.timed());
  end_prices_.resize(graph.timed());
}

void Energy::reset(const Objective& objective) {
  objective_ = objective;
  blur_ = Blur(objective.blur);
  foresight_ = tardiness_ = pin_delay_ = 0;
  pin_weight_ = objective.pin_weight(problem_);
  moves_ = 0;
  graph_.time_all();
  for (int task = 0; task < graph_.size(); ++task) {
    place_costs_[task] = place_cost(task);
    moves_ += place_costs_[task].moved;
    foresight_ += delay_prices_[task] * problem_.priced_time(graph_[task].end) +
                  problem_.busy_price * static_cast<double>(place_costs_[task].busy);
    pin_delay_ += pin_delay(task, graph_[task].start);
  }
  for (int job = 0; job < std::ssize(job_end_); ++job) {
    job_last_[job] = graph_.last_to_end(job);
    job_end_[job] = graph_.job_end(job);
    foresight_ += problem_.jobs[job].risk(job_end_[job]);
    const Job& spec = problem_.jobs[job];
    tardiness_ += spec.tardiness(job_end_[job]);
    const double haste = job_end_[job] > spec.due ? objective.haste * spec.weight / (spec.last - spec.first) : 0;
    for (int task = spec.first; task < spec.last; ++task)
      end_prices_[task] = objective.tardiness * (delay_prices_[task] + haste);
  }
  update_delay_costs();
}

inline void Energy::note_ties(int task) {
  const Node& node = graph_[task];
  Tie& tie = ties_[task];
  tie.price = end_prices_[task] + (pin_delay(task, node.start) > 0 ? pin_weight_ : 0);
  if (node.has_annex || node.has_arcs) return note_many_ties(task);
  const Time handed_on = graph_.ready_by(node.prev[kWorkpiece], task);
  tie.first = node.prev[kMachine];
  tie.second = handed_on >= node.release ? node.prev[kWorkpiece] : graph_.none();
  tie.first_share = blur_.share(machine_ready(node), open_clock(node, std::max(handed_on, node.release)));
}

void Energy::note_many_ties(int node) {
  const Node& at = graph_[node];
  std::pair first{at.release, graph_.none()};
  std::pair second{-kNever, graph_.none()};
  graph_.for_each_input(node, [&](int input, Time from) {
    if (from >= first.first) {
      if (input != first.second) second = first;
      first = {from, input};
    } else if (from > second.first && input != first.second) {
      second = {from, input};
    }
  });
  Tie& tie = ties_[node];
  tie.first = first.second;
  tie.second = second.second;
  tie.first_share = second.first == -kNever || graph_.leader(node) != node
                        ? 1
                        : blur_.share(open_clock(at, first.first), open_clock(at, second.first));
  if (graph_.leader(node) != node) tie.first = graph_.leader(node);
}

double Energy::relief(int node, int input) const {
  const Node& at = graph_[node];
  Time rest = at.release;
  graph_.for_each_input(node, [&](int other, Time from) { rest = other == input ? rest : std::max(rest, from); });
  const double without = open_clock(at, rest);
  return ties_[node].delay_cost * (blur_.later(open_clock(at, graph_[input].end), without) - without);
}

void Energy::update_delay_costs() {
  doubt_ = 0;
  for (Tie& tie : ties_) tie.delay_cost = 0;
  for (int rank = graph_.timed(); rank-- > 0;) {
    const int task = graph_.sequence()[rank];
    Tie& tie = ties_[task];
    note_ties(task);
    tie.delay_cost += tie.price + job_delay_cost(task);
    doubt_ += tie.delay_cost;
    ties_[tie.first].delay_cost += tie.first_share * tie.delay_cost;
    ties_[tie.second].delay_cost += (1 - tie.first_share) * tie.delay_cost;
  }
  doubt_ *= kPropagationDoubt * unit_ / graph_.timed();
}

CostTerms Energy::terms() const {
  CostTerms terms{pin_delay_, 0, foresight_, moves_, static_cast<double>(problem_.busy_until)};
  for (std::size_t job = 0; job < job_end_.size(); ++job) terms.add_end(problem_.jobs[job], job_end_[job]);
  return terms;
}

/// When the orders of a task, or of its whole batch, let it start.
inline Time Energy::batch_ready(int leader) const {
  Time ready = graph_.order_ready(leader);
  for (int member = graph_.next_member(leader); member != kNone; member = graph_.next_member(member))
    ready = std::max(ready, graph_.order_ready(member));
  return ready;
}

/// When all but its machine lets it start.
inline Time Energy::ready_aside(int task) const {
  Time ready = batch_ready(task);
  if (graph_[task].has_annex)
    graph_.for_each_lane_input(task, [&](int /*input*/, Time from) { ready = std::max(ready, from); });
  return ready;
}

inline double Energy::machine_ready(const Node& node) const {
  return open_clock(node, graph_[node.prev[kMachine]].end) + static_cast<double>(node.setup);
}

/// A stand-in for moves.h that needs only neighbours: a task counts as moved if it left its machine or its crew, or
/// stands right behind one that it stood before.
Energy::PlaceCost Energy::place_cost(int task) const {
  const Node& node = graph_[task];
  PlaceCost place_cost{graph_.busy(task), 0};
  if (problem_.move_price == 0) return place_cost;
  const Task& spec = problem_.tasks[task];
  if (spec.home_machine == kNone) return place_cost;
  const int before = node.prev[kMachine];
  const bool overtaken = graph_.is_task(before) && problem_.tasks[before].home_machine == spec.home_machine &&
                         problem_.tasks[before].home_turn > spec.home_turn;
  const bool other_crew =
      node.has_annex && problem_.crew_of(task, node.option, graph_.lanes_of(task)) != spec.home_crew;
  place_cost.moved = spec.options[node.option].machine != spec.home_machine || overtaken || other_crew ? 1 : 0;
  return place_cost;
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
  if (graph_[task].has_annex) task = graph_.leader(task);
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
  double change = ties_[task].price * priced_delay(node.end, end);
  if (job_last_[node.job] == task) change += job_energy(node.job, end) - job_energy(node.job, node.end);
  bool handed_to_next = false;
  if (node.has_arcs) {
    for (const Arc& arc : problem_.tasks[task].after) {
      const Time from = graph_.ready_by(task, arc.task, arc.transfer);
      change += handed_on(arc.task, from, from + end - node.end);
      handed_to_next |= arc.task == next;
    }
  }
  if (graph_.is_task(next) && !handed_to_next)
    change += handed_on(next, node.wait.after(node.end), node.wait.after(end));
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
    const Calendar* calendar = node.calendar;
    if (option != node.option) {
      const Option& choice = problem_.tasks[task].options[option];
      needed.row = choice.setup_row;
      duration = choice.duration;
      calendar = machine.calendar.get();
    }
    const Time setup = machine.setup(setup_state, needed);
    free = earliest_slot(calendar, batch_ready(task), free, setup, duration, node.no_pause).to;
    setup_state = needed;
    busy += duration + setup - node.duration - node.setup;
    for (int member = task; member != kNone; member = graph_.next_member(member)) change += onward(member, free);
  }
  if (graph_.is_task(follower)) {
    const Node& node = graph_[follower];
    const Time setup = machine.setup(setup_state, node.setup_state);
    const double ready = open_clock(node, ready_aside(follower));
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
    if (!graph_.is_task(task)) continue;
    const PlaceCost now = place_cost(task);
    rise += objective_.busy * static_cast<double>(now.busy - place_costs_[task].busy) +
            objective_.moves * problem_.move_price * (now.moved - place_costs_[task].moved);
  }
  saved_.clear();
  changed_jobs_.clear();
  bool kept = propagate(rise, allowance, last_dirty_);
  if (kept) {
    rise += settle_jobs();
    kept = (rise_ = rise) <= allowance;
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
      graph_.time(task);
      const Time delay = delay_[task] = node.end - old.end;
      const auto add_delay_cost = [&](const Saved& at) {
        const Tie& tie = ties_[at.task];
        rise += tie.delay_cost *
                (static_cast<double>(delay_[at.task]) - tie.first_share * static_cast<double>(delay_[tie.first]) -
                 (1 - tie.first_share) * static_cast<double>(delay_[tie.second]));
      };
      // What a relocated task waited for may come after it now, so those delays are summed when all are known.
      if (rank == last_changed_rank) std::for_each(saved_.begin(), saved_.end(), add_delay_cost);
      if (rank > last_changed_rank) add_delay_cost(old);
      // A batch or a transfer hands on more than an end.
      if (delay != 0 || ((node.has_arcs || node.has_annex) && (node.start != old.start || rank <= last_changed_rank)))
        graph_.for_each_output(task, [&](int output) { mark(output); });
      hopeful = (rank < last_changed_rank || rise <= allowance + doubt_) && (delay <= 0 || !node.frozen);
    }
    dirty_[word] = 0;
  }
  first_dirty_ = graph_.timed();
  last_dirty_ = 0;
  return hopeful;
}

/// The exact change in what jobs and pins add.
double Energy::settle_jobs() {
  double rise = 0;
  for (const Saved& old : saved_) {
    const Node& node = graph_[old.task];
    rise += end_prices_[old.task] * priced_delay(old.end, node.end);
    if (node.pinned) rise += pin_weight_ * (pin_delay(old.task, node.start) - pin_delay(old.task, old.start));
    if (node.next[kWorkpiece] != graph_.none() || job_changed_[node.job] != 0) continue;
    job_changed_[node.job] = 1;
    changed_jobs_.push_back(node.job);
    rise += job_energy(node.job, graph_.job_end(node.job)) - job_energy(node.job, job_end_[node.job]);
  }
  for (const int job : changed_jobs_) job_changed_[job] = 0;
  return rise;
}

void Energy::commit() {
  for (const int task : changed_tasks_) {
    note_ties(task);
    if (!graph_.is_task(task)) continue;
    const PlaceCost now = place_cost(task);
    moves_ += now.moved - place_costs_[task].moved;
    foresight_ += problem_.busy_price * static_cast<double>(now.busy - place_costs_[task].busy);
    place_costs_[task] = now;
  }
  for (const int job : changed_jobs_) {
    const Time end = graph_.job_end(job);
    tardiness_ += problem_.jobs[job].tardiness(end) - problem_.jobs[job].tardiness(job_end_[job]);
    foresight_ += problem_.jobs[job].risk(end) - problem_.jobs[job].risk(job_end_[job]);
    job_last_[job] = graph_.last_to_end(job);
    job_end_[job] = end;
  }
  for (const Saved& old : saved_) {
    const Node& node = graph_[old.task];
    foresight_ += delay_prices_[old.task] * priced_delay(old.end, node.end);
    if (node.pinned) pin_delay_ += pin_delay(old.task, node.start) - pin_delay(old.task, old.start);
  }
  graph_.keep();
}

}  // namespace batsched

#include "scheduler/search/walks/annealing_moves.h"

namespace batsched {
namespace {

constexpr int kLongestRoute = 12;
constexpr int kFarthestOvertaken = 8;
// The chances of the variants of a move.
constexpr double kOvertakeAllTheWay = 0.3;
constexpr double kOvertakingEnds = 0.03;
constexpr double kTurnAlone = 0.33;
constexpr double kReplanFromStart = 0.7;
// How a task that is put back weighs its places.
constexpr double kReplanStride = 1.3;
constexpr double kLeastUrgency = 0.25;
constexpr double kMostUrgency = 3.5;
constexpr int kPlacesTried = 3;
constexpr double kPlaceNoise = 0.55;
constexpr double kPushUrgency = 0.4;
constexpr double kBusyUrgency = 0.6;

}  // namespace

/// Lets the task pass some neighbours, and does the same with the next or the earlier steps of their orders, as far as
/// those go the same way.
bool AnnealingMoves::overtake(int task) {
  const bool later = random_.below(2) == 0;
  const auto along = [&](int node, Side side, bool forward) {
    return forward ? graph_[node].next[side] : graph_[node].prev[side];
  };
  int rival = task;
  for (int left = reach(); left > 0 && movable(along(rival, kMachine, later)); --left)
    rival = along(rival, kMachine, later);
  if (rival == task) return false;
  const auto go_together = [&](int step, int other) {
    return movable(step) && movable(other) && graph_[step].machine != kNone &&
           graph_[step].machine == graph_[other].machine;
  };
  const bool downstream = random_.below(2) == 0;
  if (random_.chance(kOvertakeAllTheWay)) {
    while (go_together(along(task, kWorkpiece, !downstream), along(rival, kWorkpiece, !downstream))) {
      task = along(task, kWorkpiece, !downstream);
      rival = along(rival, kWorkpiece, !downstream);
    }
  }
  overtakings_.clear();
  for (; go_together(task, rival) && !random_.chance(kOvertakingEnds);
       task = along(task, kWorkpiece, downstream), rival = along(rival, kWorkpiece, downstream)) {
    int passed = task;
    for (int left = kFarthestOvertaken; left > 0 && passed != rival && movable(passed); --left)
      passed = along(passed, kMachine, later);
    if (passed == rival)
      overtakings_.push_back(
          {task, graph_[task].option, {later ? rival : graph_[rival].prev[kMachine], graph_[task].prev[kWorkpiece]}});
  }
  if (overtakings_.size() < 2) return false;
  // In this sequence no step comes to wait for one that is yet to move.
  if (later == downstream) std::ranges::reverse(overtakings_);
  return std::ranges::all_of(overtakings_, [&](const Relocation& move) { return graph_.relocate(move); });
}

/// Gives the task another turn on its workpiece, and finds it a place on a machine at that time.
bool AnnealingMoves::turn_workpiece(int task) {
  const bool forward = random_.below(2) == 0;
  int passed = task;
  for (int left = reach(); left > 0; --left) {
    const int next = forward ? graph_[passed].next[kWorkpiece] : graph_[passed].prev[kWorkpiece];
    if (!movable(next) || (forward ? graph_.must_precede(task, next) : graph_.must_precede(next, task))) break;
    passed = next;
  }
  if (passed == task) return false;
  const int behind = forward ? passed : graph_[passed].prev[kWorkpiece];
  const int first = forward ? graph_[task].next[kWorkpiece] : task;
  Time ready = graph_.order_ready(forward ? task : passed);
  const double urgency =
      energy_.objective().tardiness * problem_.jobs[graph_[task].job].weight + energy_.objective().overrun;
  if (!detach(task)) return false;
  if (random_.chance(kTurnAlone)) {
    ready = forward ? graph_.ready_by(passed, task) : ready;
    return graph_.relocate({task, kNone, {graph_.none(), behind}}) && insert_near(task, ready, urgency);
  }
  if (!graph_.relocate({task, kNone, {graph_.none(), behind}})) return false;
  route_.assign(1, first);
  while (route_.back() != (forward ? task : passed)) route_.push_back(graph_[route_.back()].next[kWorkpiece]);
  for (const int member : route_) {
    if (member != task && !put(member, kNone, graph_.none())) return false;
  }
  return std::all_of(route_.begin(), route_.end(), [&](int member) { return insert_near(member, ready, urgency); });
}

/// Takes a stretch of the task's job off its machines, and puts it back earlier or later, step by step.
bool AnnealingMoves::replan_job(int task) {
  const Job& job = problem_.jobs[graph_[task].job];
  int first = task;
  if (random_.chance(kReplanFromStart)) {
    for (int left = kLongestRoute / 2; left > 0 && movable(graph_[first].prev[kWorkpiece]); --left) {
      first = graph_[first].prev[kWorkpiece];
    }
  }
  route_.clear();
  for (int member = first; graph_.is_task(member) && route_.size() < kLongestRoute;) {
    route_.push_back(member);
    const auto& arcs = problem_.tasks[member].after;
    member = job.parallel && !arcs.empty() ? random_.pick(arcs).task : graph_[member].next[kWorkpiece];
  }
  const double distance = random_.uniform(-1, 1) * reach() * kReplanStride * scale_.duration;
  Time ready = std::max(graph_.order_ready(first), graph_[first].start + static_cast<Time>(distance));
  const Objective& objective = energy_.objective();
  const double urgency =
      (objective.tardiness * job.weight + objective.overrun) * random_.uniform(kLeastUrgency, kMostUrgency);
  for (const int member : route_) {
    if (!put(member, kNone, graph_.none())) return false;
  }
  return std::all_of(route_.begin(), route_.end(), [&](int member) { return insert_near(member, ready, urgency); });
}

/// Puts the task where, from `ready` on, its own delay and the delay of others cost least. Advances `ready`.
bool AnnealingMoves::insert_near(int task, Time& ready, double urgency) {
  const Task& spec = problem_.tasks[task];
  const Objective& objective = energy_.objective();
  ready = std::max(ready, spec.release);
  struct Place {
    double cost = std::numeric_limits<double>::infinity();
    int option = 0;
    int behind = 0;
    Time end = 0;
    bool joins = false;
  } best;
  for (int option = 0; option < std::ssize(spec.options); ++option) {
    const Option& choice = spec.options[option];
    const Workplace& machine = problem_.machines[choice.machine];
    const SetupState setup_state = spec.setup_state_on(choice);
    const bool queues = problem_.queues(choice);
    int behind = queues ? behind_at(choice.machine, ready) : graph_.none();
    for (int left = kPlacesTried; left > 0; --left) {
      const Node& before = graph_[behind];
      const int next = before.next[kMachine];
      Time busy = queues ? machine.setup(before.setup_state, setup_state) : 0;
      const Time end =
          earliest_slot(machine.calendar.get(), ready, before.end, busy, choice.duration, spec.no_pause).to;
      double cost = urgency * static_cast<double>(end - ready) + kPlaceNoise * heat_ * random_.uniform();
      if (graph_.is_task(next)) {
        const Time setup = machine.setup(setup_state, graph_[next].setup_state);
        const Time pushed = std::max<Time>(0, end + setup - graph_[next].start);
        cost += (energy_.delay_cost(next) + kPushUrgency * urgency) * static_cast<double>(pushed);
        busy += setup - graph_[next].setup;
      }
      cost += (objective.busy + kBusyUrgency * urgency) * static_cast<double>(busy + choice.duration);
      if (cost < best.cost) best = {cost, option, behind, end, false};
      if (!graph_.is_task(next)) break;
      if (machine.batch > 0 && graph_.fits_batch(task, next)) {
        const Node& batch = graph_[next];
        const Time shared_end =
            run_from(batch.calendar, std::max(ready, batch.start), std::max(batch.duration, choice.duration)).to;
        cost = urgency * static_cast<double>(shared_end - ready) +
               (energy_.delay_cost(next) + kPushUrgency * urgency) * static_cast<double>(shared_end - batch.end);
        if (cost < best.cost) best = {cost, option, next, shared_end, true};
      }
      behind = next;
    }
  }
  ready = spec.wait.after(best.end);
  return best.joins ? join(task, best.option, best.behind) : put(task, best.option, best.behind);
}

}  // namespace batsched

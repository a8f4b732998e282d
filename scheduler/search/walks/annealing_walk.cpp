#include "scheduler/search/walks/annealing_walk.h"

#include <bit>
#include <utility>

#include "scheduler/search/walks/self_check.h"
#include "scheduler/timing/timetable.h"

namespace batsched {
namespace {

constexpr int kLongestReach = 12;
constexpr int kLongestRoute = 12;
// How often each move is drawn; the rest are shifts. The first two cost more the larger the shop, and are kept less. So
// their shares are those of a small shop, and fall with its size.
constexpr double kSmallShop = 40;
constexpr double kReplanShare = 0.1;
constexpr double kTurnShare = 0.35;
constexpr double kLeastTurnShare = 0.05;
constexpr double kChangeShare = 0.09;
constexpr double kTradeShare = 0.16;
constexpr double kSwapShare = 0.12;
constexpr int kTrialsPerTaskAndUpdate = 2;
// The chances of the variants of a move.
constexpr double kShiftWithFamily = 0.2;
constexpr double kLongerRun = 0.3;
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

AnnealingWalk::AnnealingWalk(Graph& graph, const Scale& scale, Random& random)
    : graph_(graph), problem_(graph.problem()), scale_(scale), random_(random), energy_(graph, scale) {
  for (int task = 0; task < graph.size(); ++task) {
    if (!graph[task].frozen) free_tasks_.push_back(task);
  }
  const double smallness = kSmallShop / std::max(kSmallShop, static_cast<double>(free_tasks_.size()));
  replan_share_ = kReplanShare * smallness;
  turn_share_ = std::max(kLeastTurnShare, kTurnShare * smallness);
  for (const Job& job : problem_.jobs) {
    bool in_a_row = true;
    for (int task = job.first + 1; task < job.last; ++task) in_a_row &= graph.must_precede(task - 1, task);
    has_spans_.push_back(!in_a_row && !job.parallel);
  }
}

void AnnealingWalk::walk(Plan& plan, const Objective& objective, Cooling cooling, WalkBudget& budget,
                         const Cost& enough) {
  graph_.load(plan);
  energy_.reset(objective);
  Plan best = plan;
  [[maybe_unused]] CostTerms predicted = energy_.terms();
  best.cost = energy_.cost();
  const int batch = std::clamp(10'000 / graph_.size(), 1, 8);
  // Storing a plan takes as long as many trials, so a large one is looked at only once a batch.
  const bool watch_every_move = graph_.size() <= 300;
  const auto remember = [&] {
    if (energy_.least_penalty() > best.cost.penalty + 1 && best.cost.pin_delay == 0) return;
    const CostTerms terms = energy_.terms();
    if (const Cost cost = cost_of(problem_, terms); cost < best.cost) {
      predicted = terms;
      graph_.store(best);
      best.cost = cost;
    }
  };
  until_update_ = 0;
  for (double used = budget.advance(0); used < 1 && best.cost > enough; used = budget.advance(batch)) {
    heat_ = cooling.at(used);
    for (int count = 0; count < batch * kTrialsPerIteration; ++count) {
      if (trial() && watch_every_move) remember();
    }
    if (!watch_every_move && (graph_.size() < 3000 || budget.done() % 64 == 0)) remember();
  }
  remember();
  evaluate(problem_, best);
  assert(agrees(predicted, Timetable(problem_, best).terms()));
  if (best.cost <= plan.cost) plan = std::move(best);
}

bool AnnealingWalk::trial() {
  if (--until_update_ < 0) {
    if (since_sorting_ > graph_.size()) {
      graph_.sort_by_start();
      since_sorting_ = 0;
    }
    energy_.update_delay_costs();
    until_update_ = kTrialsPerTaskAndUpdate * graph_.size();
  }
  const double allowance = heat_ * random_.exponential();
  if (!change(random_.pick(free_tasks_), allowance)) {
    graph_.undo();
    return false;
  }
  const bool kept = energy_.try_change(allowance);
  assert(!kept || !check_each_move || agrees(energy_.terms(), graph_.retimed()));
  since_sorting_ += kept ? 1 : 0;
  return kept;
}

/// False if the move that it draws is impossible, or looks too dear.
bool AnnealingWalk::change(int task, double allowance) {
  double kind = random_.uniform();
  if ((kind -= replan_share_) < 0) return replan_job(task);
  if (has_spans_[graph_[task].job] && (kind -= turn_share_) < 0) return turn_workpiece(task);
  if (problem_.tasks[task].options.size() > 1) {
    if ((kind -= kChangeShare) < 0) return change_machine(task, allowance);
    if ((kind -= kTradeShare) < 0) return trade_machines(task, allowance);
  }
  return kind < kSwapShare ? swap_in_line(task, allowance) : shift_in_line(task, allowance);
}

bool AnnealingWalk::put(int task, int option, int behind) {
  return graph_.relocate({task, option, {behind, graph_[task].prev[kWorkpiece]}});
}

bool AnnealingWalk::put_all(std::span<const Placement> run, int behind) {
  for (const Placement& later : run.subspan(1)) put(later.task, kNone, graph_.none());
  return std::all_of(run.begin(), run.end(),
                     [&](const Placement& one) { return put(one.task, one.option, std::exchange(behind, one.task)); });
}

/// Mostly short, sometimes long.
int AnnealingWalk::reach() {
  const std::uint64_t bits = random_.next();
  return (bits & 3) == 0 ? 1 + random_.below(kLongestReach) : 1 + std::min(3, std::countr_zero(bits >> 2));
}

/// The node behind which a task would stand to start at about `time`.
int AnnealingWalk::behind_at(int machine, Time time) const {
  const auto& line = graph_.line(machine);
  const auto next = std::partition_point(line.begin(), line.end(), [&](int task) {
    return graph_[task].start + graph_[task].end < 2 * time || graph_[task].frozen;
  });
  return next == line.begin() ? graph_.head_of(machine) : *(next - 1);
}

int AnnealingWalk::option_on(int task, int machine) const {
  const auto& options = problem_.tasks[task].options;
  for (int option = 0; option < std::ssize(options); ++option) {
    if (options[option].machine == machine && problem_.queues(options[option])) return option;
  }
  return kNone;
}

/// Of many machines, the faster are drawn more often.
int AnnealingWalk::other_option(int task) {
  const auto& options = problem_.tasks[task].options;
  const auto draw = [&] {
    const int option = random_.below(options.size() - 1);
    return option + (option >= graph_[task].option ? 1 : 0);
  };
  int option = draw();
  for (std::size_t left = options.size(); left > 3; left /= 2) {
    const int rival = draw();
    if (options[rival].duration < options[option].duration) option = rival;
  }
  return option;
}

/// Moves the task, and at times those of its family that follow it, past some of its neighbours.
bool AnnealingWalk::shift_in_line(int task, double allowance) {
  if (graph_[task].machine == kNone) return false;
  run_.assign(1, as_it_is(task));
  int last = task;
  if (scale_.has_setups && random_.chance(kShiftWithFamily)) {
    for (int next = graph_[last].next[kMachine]; movable(next) && graph_[next].setup == 0 && run_.size() < 6;
         next = graph_[next].next[kMachine]) {
      run_.push_back(as_it_is(last = next));
    }
  }
  const auto batch = std::ssize(run_);
  int before = graph_[task].prev[kMachine];
  int follower = graph_[last].next[kMachine];
  const bool forward = random_.below(2) == 0;
  for (int left = reach(); left > 0 && movable(forward ? follower : before); --left) {
    if (forward) {
      run_.insert(run_.end() - batch, as_it_is(follower));
      follower = graph_[follower].next[kMachine];
    } else {
      run_.insert(run_.begin() + batch, as_it_is(before));
      before = graph_[before].prev[kMachine];
    }
  }
  if (std::ssize(run_) == batch || energy_.estimate(before, run_, follower) > allowance) return false;
  for (int index = 0; index < batch; ++index) {
    const Placement moved = forward ? run_[run_.size() - 1 - index] : run_[index];
    const int behind = forward ? run_[run_.size() - 1 - batch].task : index == 0 ? before : run_[index - 1].task;
    if (!put(moved.task, moved.option, behind)) return false;
  }
  return true;
}

bool AnnealingWalk::swap_in_line(int task, double allowance) {
  run_.assign(1, as_it_is(task));
  int follower = graph_[task].next[kMachine];
  for (int left = reach() + 1; left > 0 && graph_.is_task(follower); --left) {
    run_.push_back(as_it_is(follower));
    follower = graph_[follower].next[kMachine];
  }
  if (run_.size() < 3) return false;
  std::swap(run_.front(), run_.back());
  const int before = graph_[task].prev[kMachine];
  return energy_.estimate(before, run_, follower) <= allowance && put(run_[0].task, run_[0].option, before) &&
         put(task, run_.back().option, run_[run_.size() - 2].task);
}

bool AnnealingWalk::change_machine(int task, double allowance) {
  const int option = other_option(task);
  const Node& node = graph_[task];
  const Option& target = problem_.tasks[task].options[option];
  if (!problem_.queues(target)) return put(task, option, graph_.none());
  const auto spread = static_cast<Time>(random_.uniform(-1, 1) * reach() * scale_.duration);
  const int behind = behind_at(target.machine, std::max(graph_.order_ready(task), node.start + spread));
  if (node.machine != kNone) {
    const Placement moved{task, option};
    const double change = energy_.estimate(node.prev[kMachine], {}, node.next[kMachine]) +
                          energy_.estimate(behind, {&moved, 1}, graph_[behind].next[kMachine]);
    if (change > allowance) return false;
  }
  return put(task, option, behind);
}

/// Lists the tasks from `task` on as they would run on `machine`, while `goes_on` says so. It gives the node behind
/// them.
template <class GoesOn>
int AnnealingWalk::gather(int task, int machine, std::vector<Placement>& run, GoesOn goes_on) const {
  run.clear();
  for (; movable(task) && goes_on(graph_[task]); task = graph_[task].next[kMachine]) {
    const int option = option_on(task, machine);
    if (option == kNone) break;
    run.push_back({task, option});
  }
  return task;
}

/// Two short runs of about the same time and length take each other's places, which hardly shifts what follows them.
bool AnnealingWalk::trade_machines(int task, double allowance) {
  const Node& node = graph_[task];
  const Option& target = problem_.tasks[task].options[other_option(task)];
  if (node.machine == kNone || !problem_.queues(target) || target.machine == node.machine) return false;
  const auto spread = static_cast<Time>(random_.uniform(-1, 1) * reach() * scale_.duration);
  const int partner = behind_at(target.machine, node.end + spread);
  Time room = 0;
  const int after_here = gather(task, target.machine, run_, [&](const Node& going) {
    if (room > 0 && !random_.chance(kLongerRun)) return false;
    room += going.duration;
    return true;
  });
  const int after_there = gather(partner, node.machine, other_run_, [&](const Node& coming) {
    room -= coming.duration;
    return other_run_.empty() || 2 * room + coming.duration > 0;
  });
  if (run_.empty() || other_run_.empty()) return false;
  const int here = node.prev[kMachine];
  const int there = graph_[partner].prev[kMachine];
  if (energy_.estimate(here, other_run_, after_here) + energy_.estimate(there, run_, after_there) > allowance)
    return false;
  for (const Placement& coming : other_run_) put(coming.task, kNone, graph_.none());
  return put_all(run_, there) && put_all(other_run_, here);
}

/// Gives the task another turn on its workpiece, and finds it a place on a machine at that time.
bool AnnealingWalk::turn_workpiece(int task) {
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
  if (random_.chance(kTurnAlone)) {
    ready = forward ? graph_[passed].end + graph_[passed].wait : ready;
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
bool AnnealingWalk::replan_job(int task) {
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
bool AnnealingWalk::insert_near(int task, Time& ready, double urgency) {
  const Task& spec = problem_.tasks[task];
  const Objective& objective = energy_.objective();
  ready = std::max(ready, spec.release);
  double least = std::numeric_limits<double>::infinity();
  int best_option = 0;
  int best_behind = graph_.none();
  Time best_end = 0;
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
      if (cost < least) {
        least = cost;
        best_option = option;
        best_behind = behind;
        best_end = end;
      }
      if (!graph_.is_task(next)) break;
      behind = next;
    }
  }
  ready = best_end + spec.wait_after;
  return put(task, best_option, best_behind);
}

}  // namespace batsched

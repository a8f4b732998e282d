#include "scheduler/search/walks/annealing_moves.h"

#include <bit>
#include <utility>

namespace batsched {
namespace {

constexpr int kLongestReach = 12;
// The chances of the variants of a move.
constexpr double kShiftWithFamily = 0.2;
constexpr double kLongerRun = 0.3;

}  // namespace

bool AnnealingMoves::applies(Kind kind, int task) const {
  const Task& spec = problem_.tasks[task];
  const auto any_option = [&](auto test) {
    for (int option = 0; option < std::ssize(spec.options); ++option) {
      if (test(option)) return true;
    }
    return false;
  };
  const Job& job = problem_.jobs[spec.job];
  switch (kind) {
    case kChangeMachine:
    case kTradeMachines: return spec.options.size() > 1;
    case kReplan: return true;
    case kLane: return any_option([&](int option) { return !problem_.requirements(task, option).empty(); });
    case kBatch: return any_option([&](int option) { return is_in_oven(task, option); });
    case kTurn:
      return !job.parallel && ((task > job.first && !graph_.must_precede(task - 1, task)) ||
                               (task + 1 < job.last && !graph_.must_precede(task, task + 1)) ||
                               spec.before.size() > 1 || spec.after.size() > 1);
    default: return any_option([&](int option) { return problem_.queues(spec.options[option]); });
  }
}

bool AnnealingMoves::make(Kind kind, int task, double heat, double allowance) {
  heat_ = heat;
  allowance_ = allowance;
  lane_allowance_ = std::numeric_limits<double>::infinity();
  if (relocate(kind, task)) return staffing_.complete(lane_allowance_);
  staffing_.forget();
  return false;
}

inline bool AnnealingMoves::relocate(Kind kind, int task) {
  switch (kind) {
    case kShift: return shift_in_line(task);
    case kSwap: return swap_in_line(task);
    case kChangeMachine: return change_machine(task);
    case kTradeMachines: return trade_machines(task);
    case kTurn: return turn_workpiece(task);
    case kReplan: return replan_job(task);
    case kOvertake: return overtake(task);
    case kLane: return change_lane(task);
    default: return change_batch(task);
  }
}

bool AnnealingMoves::put(int task, int option, int behind) {
  return (option == graph_[task].option || detach(task)) &&
         graph_.relocate({task, option, {behind, graph_[task].prev[kWorkpiece]}});
}

bool AnnealingMoves::take_off(std::span<const Placement> run) {
  return std::ranges::all_of(run, [&](const Placement& one) { return put(one.task, kNone, graph_.none()); });
}

bool AnnealingMoves::put_all(std::span<const Placement> run, int behind) {
  return take_off(run.subspan(1)) && std::ranges::all_of(run, [&](const Placement& one) {
           return put(one.task, one.option, std::exchange(behind, one.task));
         });
}

/// Mostly short, sometimes long.
int AnnealingMoves::reach() {
  const std::uint64_t bits = random_.next();
  return (bits & 3) == 0 ? 1 + random_.below(kLongestReach) : 1 + std::min(3, std::countr_zero(bits >> 2));
}

/// The node behind which a task would stand to start at about `time`.
int AnnealingMoves::behind_at(int machine, Time time) const {
  const auto& line = graph_.line(machine);
  const auto next = std::partition_point(line.begin(), line.end(), [&](int task) {
    return graph_[task].start + graph_[task].end < 2 * time || graph_[task].frozen;
  });
  return next == line.begin() ? graph_.head_of(machine) : *(next - 1);
}

/// One at random, where several people could do it there.
int AnnealingMoves::option_on(int task, int machine) const {
  const auto& options = problem_.tasks[task].options;
  int found = kNone;
  for (int option = 0, count = 0; option < std::ssize(options); ++option) {
    if (options[option].machine != machine || !problem_.queues(options[option])) continue;
    if (count++ == 0 || random_.below(count) == 0) found = option;
  }
  return found;
}

/// Of many machines, the faster are drawn more often.
int AnnealingMoves::other_option(int task) {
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
bool AnnealingMoves::shift_in_line(int task) {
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
  if (std::ssize(run_) == batch || energy_.estimate(before, run_, follower) > allowance_) return false;
  for (const Placement& shifted : run_) staffing_.loosen(shifted.task);
  for (int index = 0; index < batch; ++index) {
    const Placement moved = forward ? run_[run_.size() - 1 - index] : run_[index];
    const int behind = forward ? run_[run_.size() - 1 - batch].task : index == 0 ? before : run_[index - 1].task;
    if (!put(moved.task, moved.option, behind)) return false;
  }
  return true;
}

bool AnnealingMoves::swap_in_line(int task) {
  run_.assign(1, as_it_is(task));
  int follower = graph_[task].next[kMachine];
  for (int left = reach() + 1; left > 0 && graph_.is_task(follower); --left) {
    run_.push_back(as_it_is(follower));
    follower = graph_[follower].next[kMachine];
  }
  if (run_.size() < 3) return false;
  std::swap(run_.front(), run_.back());
  const int before = graph_[task].prev[kMachine];
  if (energy_.estimate(before, run_, follower) > allowance_) return false;
  for (const Placement& shifted : run_) staffing_.loosen(shifted.task);
  return put(run_[0].task, run_[0].option, before) && put(task, run_.back().option, run_[run_.size() - 2].task);
}

bool AnnealingMoves::change_machine(int task) {
  const int option = other_option(task);
  const Node& node = graph_[task];
  const Option& target = problem_.tasks[task].options[option];
  if (!problem_.queues(target)) return put(task, option, graph_.none());
  const auto spread = static_cast<Time>(random_.uniform(-1, 1) * reach() * scale_.duration);
  const int behind = behind_at(target.machine, std::max(graph_.order_ready(task), node.start + spread));
  if (behind == task) return put(task, option, node.prev[kMachine]);
  if (node.machine != kNone && node.machine != target.machine && graph_.next_member(task) == kNone) {
    const Placement moved{task, option};
    const double change = energy_.estimate(node.prev[kMachine], {}, node.next[kMachine]) +
                          energy_.estimate(behind, {&moved, 1}, graph_[behind].next[kMachine]);
    if (change > allowance_) return false;
  }
  return put(task, option, behind);
}

/// Lists the tasks from `task` on as they would run on `machine`, while `goes_on` says so. It gives the node behind
/// them.
template <class GoesOn>
int AnnealingMoves::gather(int task, int machine, std::vector<Placement>& run, GoesOn goes_on) const {
  run.clear();
  for (; movable(task) && graph_.next_member(task) == kNone && goes_on(graph_[task]);
       task = graph_[task].next[kMachine]) {
    const int option = option_on(task, machine);
    if (option == kNone) break;
    run.push_back({task, option});
  }
  return task;
}

/// Two short runs of about the same time and length take each other's places, which hardly shifts what follows them.
bool AnnealingMoves::trade_machines(int task) {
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
  if (energy_.estimate(here, other_run_, after_here) + energy_.estimate(there, run_, after_there) > allowance_)
    return false;
  return take_off(other_run_) && put_all(run_, there) && put_all(other_run_, here);
}

}  // namespace batsched

#include "scheduler/search/walks/tabu_walk.h"

#include "scheduler/search/walks/self_check.h"

namespace batsched {
namespace {

constexpr int kOrderTabuBits = 14;
/// A shift costs as much to judge as it is long, so long blocks are sampled.
constexpr int kWholeBlock = 12;
// Each walk draws what a longer time on a full machine costs.
constexpr double kLeastWorkloadPrice = 0.06;
constexpr double kMostWorkloadPrice = 3;
// A tenure is drawn from once to three times these.
constexpr int kMachineTenure = 8;
constexpr int kShiftTenure = 4;

}  // namespace

TabuWalk::TabuWalk(Graph& graph, const Scale& scale, Random& random)
    : graph_(graph),
      scale_(scale),
      random_(random),
      staffing_(graph, random, *this),
      end_up_to_(graph.timed() + 1),
      segment_(graph.size()),
      segment_start_(graph.size()),
      machine_price_(graph.problem().machines.size()),
      order_tabu_(1 << kOrderTabuBits) {
  for (const Task& task : graph.problem().tasks) {
    first_option_.push_back(static_cast<int>(option_tabu_.size()));
    option_tabu_.resize(option_tabu_.size() + task.options.size());
  }
}

void TabuWalk::walk(Plan& plan, WalkBudget& budget, Time bound) {
  graph_.load(plan);
  retime(0, graph_.timed() - 1);
  best_ = makespan_;
  Plan best;
  graph_.store(best);
  iteration_ += 1000;  // outlives every tenure
  workload_price_ = random_.log_uniform(kLeastWorkloadPrice, kMostWorkloadPrice);
  const int batch = std::clamp(20'000 / graph_.size(), 1, 32);
  for (bool moving = true; moving && best_ > bound; moving = budget.advance(batch) < 1 && moving) {
    price_machines();
    for (int count = 0; count < batch && moving; ++count) {
      moving = step();
      assert(!check_each_move ||
             static_cast<Time>(retimed(graph_).makespan) == std::max(makespan_, graph_.problem().busy_until));
      if (makespan_ > best_ || (makespan_ == best_ && count > 0)) continue;
      best_ = makespan_;
      graph_.store(best);
    }
  }
  evaluate_stored(graph_.problem(), best);
  keep_if_no_worse(std::move(best), plan);
}

/// Time on a machine is worth more the fuller that machine is.
void TabuWalk::price_machines() {
  for (int machine = 0; machine < std::ssize(machine_price_); ++machine) {
    Time load = 0;
    for (const int task : graph_.line(machine)) load += graph_[task].duration + graph_[task].setup;
    const double fullness = static_cast<double>(load) / static_cast<double>(makespan_);
    machine_price_[machine] = workload_price_ * fullness * fullness;
  }
}

inline Time TabuWalk::tail_by_arcs(int task) const {
  Time tail = 0;
  if (!graph_[task].has_arcs) return tail;
  for (const Arc& arc : graph_.problem().tasks[task].after) {
    const Time lag = graph_.ready_by(task, arc.task, arc.transfer) - graph_[task].end;
    tail = std::max(tail, lag + graph_[graph_.leader(arc.task)].tail);
  }
  return tail;
}

/// What follows its end on its lanes and in its batch.
Time TabuWalk::tail_with_annex(int node) const {
  Time tail = 0;
  const Node& at = graph_[node];
  graph_.for_each_output(node, [&](int output) {
    const Node& next = graph_[output];
    const bool is_member = graph_.leader(output) == node;
    if (is_member || next.job != at.job || !graph_.is_task(node))
      tail = std::max(tail, next.tail - (is_member ? next.duration : 0));
  });
  return tail;
}

// Estimates leave out the lanes of the tasks that they shift, since those are staffed anew.
template <Side kSide>
Time TabuWalk::ready_aside(int task) const {
  if constexpr (kSide == kMachine) return graph_.order_ready(task);
  const Node& node = graph_[task];
  Time ready = std::max(node.release, graph_[node.prev[kMachine]].end + node.setup);
  if (!node.has_arcs) return ready;
  for (const Arc& arc : graph_.problem().tasks[task].before)
    ready = std::max(ready, graph_.ready_by(arc.task, task, arc.transfer));
  return ready;
}

template <Side kSide>
Time TabuWalk::tail_aside(int task) const {
  const Node& node = graph_[task];
  const int next = node.next[other(kSide)];
  if constexpr (kSide == kWorkpiece) return std::max(tail_by_arcs(task), graph_[next].setup + graph_[next].tail);
  if (node.has_arcs && graph_.must_precede(task, next)) return tail_by_arcs(task);
  return std::max(tail_by_arcs(task), graph_[next].tail + (graph_.is_task(next) ? node.wait.length : 0));
}

template <Side kSide>
Time TabuWalk::gap(const Node& first, const Node& second) const {
  if constexpr (kSide == kWorkpiece) return first.wait.length;
  return scale_.has_setups ? graph_.problem().machines[first.machine].setup(first.setup_state, second.setup_state) : 0;
}

void TabuWalk::retime(int from_rank, int to_rank) {
  const int* sequence = graph_.sequence().data();
  const int size = graph_.timed();
  Time latest = end_up_to_[from_rank];
  for (int rank = from_rank; rank < size; ++rank) {
    graph_.time(sequence[rank]);
    end_up_to_[rank + 1] = latest = std::max(latest, graph_[sequence[rank]].end);
  }
  makespan_ = latest;
  for (int rank = to_rank; rank >= 0; --rank) {
    Node& node = graph_[sequence[rank]];
    const Node& next = graph_[node.next[kMachine]];
    Time rest = std::max(tail_aside<kMachine>(sequence[rank]), next.setup + next.tail);
    if (node.has_annex) rest = std::max(rest, tail_with_annex(sequence[rank]));
    node.tail = node.duration + rest;
  }
}

void TabuWalk::trace_critical_path() {
  int task = kNone;
  int found = 0;
  for (int rank = graph_.timed() - 1; rank >= 0 && end_up_to_[rank + 1] == makespan_; --rank) {
    const int candidate = graph_.sequence()[rank];
    if (graph_[candidate].end == makespan_ && random_.below(++found) == 0) task = candidate;
  }
  path_.clear();
  path_side_.clear();
  Side side = kNeither;
  while (task != kNone && !graph_[task].frozen) {
    if (graph_.is_task(task)) {
      path_.push_back(task);
      path_side_.push_back(side);
    }
    const Node& node = graph_[task];
    int cause = kNone;
    Time latest = node.release;
    found = 0;
    graph_.for_each_input(task, [&](int input, Time from) {
      if (from > latest) found = 0;
      if (from < latest || (found++ > 0 && random_.below(found) != 0)) return;
      latest = from;
      cause = graph_.rank(input) == kNone ? kNone : input;
    });
    const Node& own = graph_[path_.empty() ? task : path_.back()];
    side = cause == own.prev[kMachine] ? kMachine : cause == own.prev[kWorkpiece] ? kWorkpiece : kNeither;
    task = cause;
  }
  std::reverse(path_.begin(), path_.end());
  std::reverse(path_side_.begin(), path_side_.end());
}

bool TabuWalk::step() {
  ++iteration_;
  trace_critical_path();
  chosen_ = fallback_ = {};
  chosen_score_ = kNever;
  fallbacks_ = 0;
  offer_blocks<kMachine>();
  offer_blocks<kWorkpiece>();
  for (const int task : path_) {
    const int options = static_cast<int>(graph_.problem().tasks[task].options.size());
    for (int option = 0; option < options; ++option) {
      if (option != graph_[task].option) offer_machine(task, option);
    }
  }
  for (int index = 1; index < std::ssize(path_); ++index) {
    if (path_side_[index - 1] == kNeither && graph_[path_[index]].has_annex) offer_lane(index);
  }
  if (chosen_.task == kNone) chosen_ = fallback_;
  if (chosen_.task == kNone) return false;
  apply(chosen_);
  return true;
}

void TabuWalk::offer(const Move& move, Time estimate, Time penalty, bool tabu) {
  if (tabu && (estimate >= best_ || move.passed == kNone)) {
    if (chosen_.task == kNone && random_.below(++fallbacks_) == 0) fallback_ = move;
    return;
  }
  const Time score = estimate + penalty;
  if (score > chosen_score_) return;
  if (score < chosen_score_) ties_ = 0;
  if (ties_++ > 0 && random_.below(ties_) != 0) return;
  chosen_ = move;
  chosen_score_ = score;
}

template <Side kSide>
void TabuWalk::offer_blocks() {
  for (int first = 0; first < std::ssize(path_);) {
    int last = first;
    while (path_side_[last] == kSide) ++last;
    if (last > first) offer_block<kSide>(first, last);
    first = last + 1;
  }
}

template <Side kSide>
void TabuWalk::offer_block(int first, int last) {
  const int length = last - first;
  // Without setups, only a new first or last task can shorten a block, and not at the path's own ends.
  const bool free_gaps = kSide == kWorkpiece || !scale_.has_setups;
  const bool front = first > 0 || !free_gaps || graph_[path_[first]].start > 0;
  const bool back = last + 1 < std::ssize(path_) || !free_gaps;

  for (int count = 1; count <= std::min(length, kWholeBlock); ++count) {
    const int reach =
        length <= kWholeBlock || count <= kWholeBlock / 2 ? count : random_.between(kWholeBlock / 2 + 1, length);
    if (front) offer_shift<kSide>(first + reach, first);
    if (front && reach > 1) offer_shift<kSide>(first, first + reach);
    if (front && reach == length) continue;
    if (back) offer_shift<kSide>(last - reach, last);
    if (back && reach > 1) offer_shift<kSide>(last, last - reach);
  }
  if (free_gaps || length < 3) return;
  for (int count = 0; count < 2 * std::min(length, kWholeBlock); ++count) {
    const int from = random_.between(first + 1, last - 1);
    const int to = random_.between(std::max(first + 1, from - kWholeBlock), std::min(last - 1, from + kWholeBlock));
    if (from != to) offer_shift<kSide>(from, to);
  }
}

/// False only where heads, tails or ranks prove that no path leads from one to the other.
bool TabuWalk::may_reach(int from, int to) const {
  if (from == to) return true;
  const Node& a = graph_[from];
  const Node& b = graph_[to];
  return a.end <= b.start && a.tail - a.duration >= b.tail && graph_.rank(from) < graph_.rank(to);
}

template <Side kSide>
bool TabuWalk::may_pass(int task, int passed, bool forward) const {
  const Node& node = graph_[task];
  const auto blocks = [&](int neighbour) {
    return graph_.is_task(neighbour) && (forward ? may_reach(neighbour, passed) : may_reach(passed, neighbour));
  };
  if (blocks(forward ? node.next[other(kSide)] : node.prev[other(kSide)])) return false;
  if (!node.has_arcs) return true;
  const Task& spec = graph_.problem().tasks[task];
  const auto& arcs = forward ? spec.after : spec.before;
  return std::none_of(arcs.begin(), arcs.end(), [&](const Arc& arc) { return blocks(arc.task); });
}

std::int64_t& TabuWalk::order_tabu(int first, int second) {
  const std::uint32_t mixed = (static_cast<std::uint32_t>(first) * 0x10001U + second * 0x3779U) * 0x9e3779b1U;
  return order_tabu_[mixed >> (32 - kOrderTabuBits)];
}

template <Side kSide>
void TabuWalk::offer_shift(int from, int to) {
  const int task = path_[from];
  const bool forward = to > from;
  const int low = std::min(from, to);
  const int high = std::max(from, to);
  int count = 0;
  bool tabu = false;
  if (!forward) segment_[count++] = task;
  for (int index = forward ? low + 1 : low; index <= (forward ? high : high - 1); ++index) {
    const int passed = segment_[count++] = path_[index];
    const int first = forward ? task : passed;
    const int second = forward ? passed : task;
    if (kSide == kWorkpiece && graph_.must_precede(first, second)) return;
    tabu |= order_tabu(second, first) > iteration_;
  }
  if (forward) segment_[count++] = task;
  if (!may_pass<kSide>(task, path_[to], forward)) return;

  const int before = graph_[path_[low]].prev[kSide];
  const Node* previous = &graph_[before];
  Time end = previous->end;
  for (int index = 0; index < count; ++index) {
    const Node& node = graph_[segment_[index]];
    segment_start_[index] = std::max(ready_aside<kSide>(segment_[index]), end + gap<kSide>(*previous, node));
    end = segment_start_[index] + node.duration;
    previous = &node;
  }
  int next = graph_[path_[high]].next[kSide];
  Time tail = graph_[next].tail;
  Time estimate = 0;
  for (int index = count - 1; index >= 0; --index) {
    const Node& node = graph_[segment_[index]];
    if (graph_.is_task(next)) tail += gap<kSide>(node, graph_[next]);
    next = segment_[index];
    tail = node.duration + std::max(tail, tail_aside<kSide>(next));
    estimate = std::max(estimate, segment_start_[index] + tail);
  }
  offer({task, graph_[task].option, forward ? path_[to] : before, kSide, path_[to], forward}, estimate, 0, tabu);
}

void TabuWalk::offer_machine(int task, int option) {
  const Node& node = graph_[task];
  const Option& target = graph_.problem().tasks[task].options[option];
  const bool tabu = option_tabu_[first_option_[task] + option] > iteration_;
  if (tabu && chosen_.task != kNone) return;
  const Time ready = graph_.order_ready(task);
  const Time tail = tail_aside<kMachine>(task);
  const double old_price = node.machine == kNone ? 0 : machine_price_[node.machine];
  const double price = std::max(machine_price_[target.machine], old_price);
  const auto penalty = static_cast<Time>(price * static_cast<double>(target.duration - node.duration));
  const Time alone = ready + target.duration + tail;
  if (alone + penalty > chosen_score_) return;
  if (!graph_.problem().queues(target)) return offer({task, option, graph_.none()}, alone, penalty, tabu);

  // Tasks that end before this one is ready stay in front; those with a shorter tail than its own stay behind.
  const auto& line = graph_.line(target.machine);
  const auto early = std::partition_point(line.begin(), line.end(), [&](int other) {
    return graph_[other].frozen || (graph_[other].end <= ready && graph_[other].tail > tail);
  });
  const Workplace& machine = graph_.problem().machines[target.machine];
  const SetupState setup_state = graph_.problem().tasks[task].setup_state_on(target);
  for (int behind = early == line.begin() ? graph_.head_of(target.machine) : *(early - 1);;) {
    const Node& before = graph_[behind];
    const int next = before.next[kMachine];
    if (behind == task || next == task)
      return offer({task, option, node.prev[kMachine]}, node.start + node.tail - node.duration + target.duration,
                   penalty, tabu);
    const bool last = !graph_.is_task(next);
    Time start = before.end;
    Time rest = graph_[next].tail;
    if (scale_.has_setups) {
      start += machine.setup(before.setup_state, setup_state);
      rest += last ? 0 : machine.setup(setup_state, graph_[next].setup_state);
    }
    const Time estimate = std::max(start, ready) + target.duration + std::max(rest, tail);
    if (estimate + penalty <= chosen_score_ && (last || may_pass<kMachine>(task, next, false)) &&
        (!graph_.is_task(behind) || may_pass<kMachine>(task, behind, true))) {
      offer({task, option, behind}, estimate, penalty, tabu);
    }
    if (last || (rest <= tail && graph_[next].end > ready)) return;
    behind = next;
  }
}

/// For a task of the path that waits for the one before it on a lane. The estimate is that of their exchange.
void TabuWalk::offer_lane(int index) {
  const int first = path_[index - 1];
  const int second = path_[index];
  const Annex& annex = graph_.annex(second);
  for (int id = annex.first_hold; id < annex.first_hold + annex.holds; ++id) {
    const LaneHold& hold = graph_.hold(id);
    if (!hold.is_held() || graph_.hold(hold.prev).task != first) continue;
    const auto ready = [&](int task) { return std::max(ready_aside<kMachine>(task), ready_aside<kWorkpiece>(task)); };
    const auto rest = [&](int task) { return std::max(tail_aside<kMachine>(task), tail_aside<kWorkpiece>(task)); };
    const Time freed = graph_[graph_.hold(graph_.hold(hold.prev).prev).giver].end;
    const Time second_end = std::max(ready(second), freed) + graph_[second].duration;
    const Time first_end = std::max(ready(first), second_end) + graph_[first].duration;
    const Time estimate = std::max(second_end + rest(second),
                                   first_end + std::max(rest(first), graph_[graph_.hold(hold.next).taker].tail));
    offer({.task = second, .passed = first, .hold = id}, estimate, 0, order_tabu(second, first) > iteration_);
  }
}

/// The longest path through the place. Of equal ones, that with the least waiting is best.
double TabuWalk::price(const LanePlace& place) {
  const Time rest = std::max(tail_aside<kMachine>(place.leader), tail_aside<kWorkpiece>(place.leader));
  const Time longest = std::max(place.end + rest, place.held_until + graph_[place.next].tail);
  return static_cast<double>(longest) + 0.01 * (static_cast<double>(place.wait) + scale_.duration * random_.uniform());
}

void TabuWalk::apply(const Move& move) {
  const Node& node = graph_[move.task];
  if (move.hold != kNone) {
    order_tabu(move.task, move.passed) = order_tabu(move.passed, move.task) =
        iteration_ + kShiftTenure + random_.below(2 * kShiftTenure);
    staffing_.displace(move.hold);
  } else if (move.passed == kNone) {
    option_tabu_[first_option_[move.task] + node.option] =
        iteration_ + kMachineTenure + random_.below(2 * kMachineTenure);
  } else {
    const std::int64_t until = iteration_ + kShiftTenure + random_.below(2 * kShiftTenure);
    for (int passed = move.task; passed != move.passed;) {
      passed = move.forward ? graph_[passed].next[move.side] : graph_[passed].prev[move.side];
      (move.forward ? order_tabu(move.task, passed) : order_tabu(passed, move.task)) = until;
      staffing_.loosen(passed);
    }
  }
  Relocation relocation{move.task, move.option, node.prev};
  relocation.behind[move.side] = move.behind;
  const int old_rank = graph_.rank(move.task);
  if ((move.hold == kNone && !graph_.relocate(relocation)) || !staffing_.complete()) {
    staffing_.forget();
    return graph_.undo();
  }
  auto [from, to] = graph_.reordered();
  from = std::min(from, old_rank);
  to = std::max(to - 1, old_rank);
  if (!graph_.unstaffed().empty()) {
    for (const int touched : graph_.touched()) {
      if (graph_.rank(touched) != kNone) from = std::min(from, graph_.rank(touched));
      to = std::max(to, graph_.rank(touched));
    }
  }
  graph_.keep();
  retime(from, to);
}

}  // namespace batsched

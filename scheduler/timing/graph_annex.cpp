#include <numeric>

#include "scheduler/model/routing.h"
#include "scheduler/timing/graph.h"

// The part of Graph for lanes, setups that need them, and batches.
namespace batsched {
namespace {

bool may_hold_lanes_for_a_setup(const Problem& problem, int id) {
  const Task& task = problem.tasks[id];
  for (int option = 0; option < std::ssize(task.options); ++option) {
    const Workplace& machine = problem.machines[task.options[option].machine];
    // It may lead a batch whose other members need them.
    if (machine.batch > 0 && !problem.crews.lanes.empty()) return true;
    const auto in_setup = [](const Requirement& requirement) { return requirement.during != During::kWork; };
    if ((task.setup_state.own_setup > 0 || machine.default_setup > 0 || machine.setups.longest() > 0) &&
        std::ranges::any_of(problem.requirements(id, option), in_setup))
      return true;
  }
  return false;
}

}  // namespace

void Graph::add_annexes() {
  if (problem_.crewed) annexes_.resize(size_);
  for (int id = 0; id < std::ssize(annexes_); ++id) {
    const Task& task = problem_.tasks[id];
    std::size_t most = 0;
    for (int option = 0; option < std::ssize(task.options); ++option) {
      most = std::max(most, problem_.requirements(id, option).size());
      nodes_[id].has_annex |= most > 0 || problem_.machines[task.options[option].machine].batch > 0;
    }
    annexes_[id].first_hold = lane_heads_;
    lane_heads_ += static_cast<int>(most);
    if (!nodes_[id].has_annex || !may_hold_lanes_for_a_setup(problem_, id)) continue;
    annexes_[id].setup_node = size_ + static_cast<int>(setup_owners_.size());
    setup_owners_.push_back(id);
  }
  timed_ = size_ + static_cast<int>(setup_owners_.size());
  const int first_lane = head_of(static_cast<int>(lines_.size()));
  none_ = first_lane + nobody() + 1;
  nodes_.resize(none_ + 1);
  leaders_.resize(none_ + 1);
  std::iota(leaders_.begin(), leaders_.end(), 0);
  entries_ = leaders_;
  for (int node = size_; node < timed_; ++node) {
    nodes_[node].has_annex = true;
    nodes_[node].job = nodes_[owner(node)].job;
    nodes_[node].frozen = nodes_[owner(node)].frozen;
    if (nodes_[node].frozen) nodes_[node].release = std::max<Time>(0, problem_.frozen_hint(owner(node)).setup_by);
    entries_[owner(node)] = node;
  }
  holds_.reserve(lane_heads_ + nobody() + 1);
  holds_.resize(lane_heads_);
  for (int id = std::ssize(annexes_) - 1, hold = lane_heads_; id >= 0; --id) {
    while (hold > annexes_[id].first_hold) holds_[--hold].task = id;
  }
  lane_lines_.resize(nobody() + 1);
  for (int lane = 0; lane <= nobody(); ++lane) {
    holds_.push_back({.lane = lane, .taker = none_, .giver = first_lane + lane});
    Node& head = nodes_[first_lane + lane];
    head.start = head.end = lane == nobody() ? limits::kHorizon : problem_.crews.lanes[lane].free_from;
    lanes_have_hours_ |= lane != nobody() && problem_.crews.lanes[lane].calendar != nullptr;
  }
}

/// The plan's hints tell when each setup and each work began, and so give the sequence on every lane.
void Graph::load_annexes(const Plan& plan) {
  std::vector<std::tuple<Time, int, int>> turns;
  turns.reserve(timed_);
  for (const int task : plan.sequence) {
    const PlacementHint& hint = plan.hint(task);
    if (entries_[task] != task)
      turns.emplace_back(hint.setup_by == kNone ? hint.start : hint.setup_by, turns.size(), entries_[task]);
    turns.emplace_back(hint.start, turns.size(), task);
  }
  std::sort(turns.begin(), turns.end());
  sequence_.resize(timed_);
  for (int rank = 0; rank < timed_; ++rank) rank_[sequence_[rank] = std::get<2>(turns[rank])] = rank;

  for (int lane = 0; lane <= nobody(); ++lane) {
    lane_lines_[lane].clear();
    holds_[first_of_lane(lane)].prev = holds_[first_of_lane(lane)].next = first_of_lane(lane);
  }
  for (const int node : sequence_) {
    const int leader = owner(node);
    if (!nodes_[node].has_annex || leaders_[leader] != leader) continue;
    bool waits_for_nobody = false;
    for (int member = leader; member != kNone; member = annexes_[member].next_member) {
      for (int index = 0; index < annexes_[member].holds; ++index) {
        const int id = annexes_[member].first_hold + index;
        const int lane = plan.hint(member).lanes[index];
        const int taker = lane != kNone && requirement(id).during == During::kWork ? leader : entries_[leader];
        // A second hold on `nobody()` would wait for the first.
        if (!is_needed(id) || node != taker || (lane == kNone && std::exchange(waits_for_nobody, true))) continue;
        link_hold(id, holds_[first_of_lane(lane == kNone ? nobody() : lane)].prev);
      }
    }
  }
  // A step that takes no time may come before a member and yet start with its batch.
  for (int task = 0; task < size_; ++task) {
    if (leaders_[task] == task && annexes_[task].next_member != kNone) repair_order(task);
  }
}

bool Graph::fits_batch(int task, int leader) const {
  if (nodes_[task].setup_state.family != nodes_[leader].setup_state.family) return false;
  double load = problem_.tasks[task].load;
  for (int member = leader; member != kNone; member = annexes_[member].next_member)
    load += member == task ? 0 : problem_.tasks[member].load;
  return fits_a_batch(load, problem_.machines[nodes_[leader].machine].batch);
}

void Graph::join(int task, int behind) {
  leaders_[task] = leaders_[behind];
  annexes_[task].next_member = std::exchange(annexes_[behind].next_member, task);
}

int Graph::member_before(int task) const {
  int before = leaders_[task];
  while (annexes_[before].next_member != task) before = annexes_[before].next_member;
  return before;
}

void Graph::leave_batch(int task) {
  const int before = member_before(task);
  annexes_[before].next_member = std::exchange(annexes_[task].next_member, kNone);
  refresh_batch(std::exchange(leaders_[task], task));
}

/// A batch lasts as long as its longest member, and may pause only if all may.
void Graph::refresh_batch(int leader) {
  Node& node = nodes_[leader];
  if (node.machine == kNone || problem_.machines[node.machine].batch == 0) {
    node.no_pause = problem_.tasks[leader].no_pause;
  } else {
    node.duration = 0;
    node.no_pause = false;
    for (int member = leader; member != kNone; member = annexes_[member].next_member) {
      node.duration = std::max(node.duration, problem_.tasks[member].options[nodes_[member].option].duration);
      node.no_pause |= problem_.tasks[member].no_pause;
    }
    refresh_setup(leader);
    refresh_setup(node.next[kMachine]);
  }
  refresh_calendars(leader);
}

/// A batch of several steps saves none of them its own setup.
inline std::pair<Time, int> Graph::longest_setup(int leader) const {
  const int previous = nodes_[leader].prev[kMachine];
  SetupState before = nodes_[previous].setup_state;
  for (int member = next_member(previous); member != kNone; member = annexes_[member].next_member)
    before.step = before.step == nodes_[member].setup_state.step ? before.step : kNone;
  std::pair<Time, int> longest{0, leader};
  for (int member = leader; member != kNone; member = next_member(member)) {
    const Time setup = problem_.machines[nodes_[leader].machine].setup(before, nodes_[member].setup_state);
    if (setup > longest.first) longest = {setup, member};
  }
  return longest;
}

void Graph::refresh_batch_setup(int leader) {
  nodes_[leader].setup = longest_setup(leader).first;
  if (entries_[leader] != leader) nodes_[entries_[leader]].duration = nodes_[leader].setup;
}

void Graph::store_annexes(Plan& plan) const {
  plan.hints.resize(size_);
  for (int task = 0; task < size_; ++task) {
    const Node& setup = nodes_[entries_[leaders_[task]]];
    const bool has_setup = !is_task(entries_[leaders_[task]]) && setup.duration > 0;
    plan.hints[task] = {lanes_of(task), has_setup ? setup.start : kNone, has_setup ? setup.end : 0, nodes_[task].start,
                        leaders_[task] != task ? Batching::kJoins : Batching::kOpens};
  }
  // A Timetable finds the setters of a batch with its first member, so that must be the one with the longest setup.
  for (auto task = plan.sequence.begin(); task != plan.sequence.end(); ++task) {
    if (plan.hints[*task].batching != Batching::kOpens || leaders_[*task] != *task || next_member(*task) == kNone)
      continue;
    const auto opener = std::find(task, plan.sequence.end(), longest_setup(*task).second);
    std::swap(plan.hints[*task].batching, plan.hints[*opener].batching);
    std::rotate(task, opener, opener + 1);
  }
}

const Calendar* Graph::with_hours_of(int lane, const Calendar* calendar) const {
  return lane == nobody() ? calendar : common_hours_.of(calendar, problem_.crews.lanes[lane].calendar.get());
}

void Graph::refresh_calendars(int leader) {
  Node& work = nodes_[leader];
  const Calendar* machine = problem_.machines[problem_.tasks[leader].options[work.option].machine].calendar.get();
  const Calendar* setting_up = work.calendar = machine;
  for (int member = leader; member != kNone && lanes_have_hours_; member = annexes_[member].next_member) {
    const Annex& annex = annexes_[member];
    for (int id = annex.first_hold; id < annex.first_hold + annex.holds; ++id) {
      const LaneHold& hold = holds_[id];
      if (hold.is_held() && hold.giver == leader) work.calendar = with_hours_of(hold.lane, work.calendar);
      if (hold.is_held() && hold.taker != leader) setting_up = with_hours_of(hold.lane, setting_up);
    }
  }
  if (entries_[leader] != leader) nodes_[entries_[leader]].calendar = setting_up;
}

const Requirement& Graph::requirement(int hold) const {
  const int task = holds_[hold].task;
  return problem_.requirements(task, nodes_[task].option)[hold - annexes_[task].first_hold];
}

bool Graph::is_needed(int hold) const {
  const int task = holds_[hold].task;
  const Node& leader = nodes_[leaders_[task]];
  const Requirement& needs = requirement(hold);
  return (needs.during == During::kSetup ? leader.setup : leader.duration) > 0 &&
         (leaders_[task] == task || !needs.of_machine);
}

LaneChoice Graph::lanes_of(int task) const {
  LaneChoice lanes = kNoLanes;
  if (!nodes_[task].has_annex) return lanes;
  const Annex& own = annexes_[task];
  // The machine's requirements come last in every resource set.
  const Annex& leader = annexes_[leaders_[task]];
  for (int index = 0; index < own.holds; ++index) {
    const bool shared = leaders_[task] != task && requirement(own.first_hold + index).of_machine;
    const LaneHold& hold =
        holds_[shared ? leader.first_hold + leader.holds - own.holds + index : own.first_hold + index];
    if (hold.is_held() && hold.lane != nobody()) lanes[index] = static_cast<std::int16_t>(hold.lane);
  }
  return lanes;
}

void Graph::link_hold(int hold, int behind) {
  LaneHold& own = holds_[hold];
  const int leader = leaders_[own.task];
  const During during = holds_[behind].lane == nobody() ? During::kSetup : requirement(hold).during;
  own.taker = during == During::kWork ? leader : entries_[leader];
  own.giver = during == During::kSetup ? entries_[leader] : leader;
  own.lane = holds_[behind].lane;
  own.prev = behind;
  own.next = holds_[behind].next;
  holds_[behind].next = holds_[own.next].prev = hold;
  std::vector<int>& line = lane_lines_[own.lane];
  line.insert(own.next < lane_heads_ ? std::find(line.begin(), line.end(), own.next) : line.end(), hold);
  if (lanes_have_hours_) refresh_calendars(leader);
}

void Graph::unlink_hold(int hold) {
  LaneHold& own = holds_[hold];
  holds_[own.prev].next = own.next;
  holds_[own.next].prev = own.prev;
  own.prev = kNone;
  std::vector<int>& line = lane_lines_[own.lane];
  line.erase(std::find(line.begin(), line.end(), hold));
  if (lanes_have_hours_) refresh_calendars(leaders_[own.task]);
}

bool Graph::take(int hold, int behind) {
  const LaneHold& own = holds_[hold];
  reversals_.push_back({.hold = hold, .lane = own.lane});
  link_hold(hold, behind);
  touched_.insert(touched_.end(), {own.task, own.taker, own.giver, holds_[own.next].taker});
  const int leader = leaders_[own.task];
  if (nodes_[owner(holds_[own.next].taker)].frozen) return false;
  return (own.taker == leader || repair_order(own.taker)) && repair_order(leader);
}

void Graph::give_up(int hold) {
  const LaneHold& own = holds_[hold];
  reversals_.push_back({.hold = hold, .behind = own.prev});
  touched_.insert(touched_.end(), {own.task, own.taker, own.giver, holds_[own.next].taker});
  unstaffed_.push_back(leaders_[own.task]);
  freed_lanes_.push_back(own.lane);
  unlink_hold(hold);
}

/// A setup follows the work before it, however long ago that ends. Behind other work, its turn on a lane is far off.
void Graph::give_up_setters(int node) {
  if (entries_[node] == node || nodes_[node].setup == 0 || nodes_[node].frozen) return;
  for (int member = node; member != kNone; member = annexes_[member].next_member) {
    const Annex& annex = annexes_[member];
    for (int id = annex.first_hold; id < annex.first_hold + annex.holds; ++id) {
      if (holds_[id].is_held() && holds_[id].taker != node) give_up(id);
    }
  }
}

void Graph::give_up_lanes(int task) {
  if (!nodes_[task].has_annex) return;
  for (int member = task; member != kNone; member = leaders_[task] == task ? annexes_[member].next_member : kNone) {
    const Annex& annex = annexes_[member];
    for (int id = annex.first_hold; id < annex.first_hold + annex.holds; ++id) {
      if (holds_[id].is_held()) give_up(id);
    }
  }
}

[[gnu::flatten]] void Graph::time_with_annex(int node) {
  Node& at = nodes_[node];
  const Node& leader = nodes_[leaders_[node]];
  Interval slot{leader.start, leader.end};
  if (leaders_[node] == node) {
    Time ready = at.release;
    for_each_input(node, [&](int /*input*/, Time from) { ready = std::max(ready, from); });
    slot = run_from(at.calendar, ready, at.duration, at.no_pause);
  }
  at.start = slot.from;
  at.end = slot.to;
}

}  // namespace batsched

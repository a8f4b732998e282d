#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "scheduler/timing/common_hours.h"
#include "scheduler/timing/plan.h"

// A timed plan: the disjunctive graph.
//
// Whatever takes one thing at a time is a *chain*: the queue of a machine, the way of an order's workpiece, and each
// lane. A node starts as soon as the rule lets it behind its *inputs*, which are the nodes before it in its chains and
// its order's arcs. So the steps of a span change places by the same moves as the work in a queue, and to fill a gap of
// a person is a move too.
//
// Every task has the first two chains in its Node. The rest is in side arrays, and costs only where it applies:
//
// - A task has a *hold* for each requirement, and holds are the links of a lane's chain.
// - A setup that needs a lane is a node of its own. A setter can then set up A before B, though B's work comes first.
// - Only the *leader* of a batch stands in its oven's queue. It waits for the inputs of all *members*, which then take
//   its times.
//
// A topological order is repaired after each move, and a move that would close a cycle is refused. Moves come in runs,
// which are kept or undone as a whole. Nodes are the tasks, the setups, a head for each machine and each lane, and
// `none()`. One thread owns a Graph.
namespace batsched {

/// The two chains that every task has.
enum Side : int { kMachine = 0, kWorkpiece = 1, kNeither = 2 };
constexpr Side other(Side side) { return side == kMachine ? kWorkpiece : kMachine; }

struct alignas(64) Node {
  Time start = 0;
  Time end = 0;
  Time release = 0;
  Time duration = 0;  ///< A leader has its batch's.
  Time setup = 0;
  Wait wait;
  std::array<int, 2> prev{};
  std::array<int, 2> next{};

  Time tail = 0;  ///< The longest path from its start to the plan's end. Only the tabu walk keeps it.
  const Calendar* calendar = nullptr;  ///< Open while its machine and all its lanes are.
  SetupState setup_state;
  int machine = kNone;  ///< Whose queue it stands in.
  int option = kNone;
  int job = kNone;
  bool no_pause = false;
  bool has_arcs = false;   ///< Besides its workpiece's chain: in a parallel order, between orders, or for transfers.
  bool has_annex = false;  ///< It may have holds or be in a batch, or it is a setup.
  bool frozen = false;
  bool pinned = false;
};

/// What a task has in the side arrays.
struct Annex {
  int first_hold = 0;
  int holds = 0;  ///< One for each requirement of its option.
  int setup_node = kNone;
  int next_member = kNone;  ///< Of its batch, whose list begins at the leader.
};

/// A task's place in the chain of a lane.
struct LaneHold {
  int task = kNone;
  int lane = kNone;  ///< While it is in no chain, the last one that it had.
  int prev = kNone;  ///< Holds. kNone while it is in no chain.
  int next = kNone;
  int taker = 0;  ///< The node with whose start it begins,
  int giver = 0;  ///< and the one with whose end it ends.

  bool is_held() const { return prev != kNone; }
};

/// Puts a task on `option`, right behind one node on that machine and one on its workpiece. A leader takes its batch
/// along, and so cannot change its option.
struct Relocation {
  int task = 0;
  int option = kNone;  ///< kNone takes it off all machines for the moment.
  std::array<int, 2> behind{};
  bool joins = false;  ///< It goes into the batch of the task that it is put behind.
};

class Graph {
 public:
  explicit Graph(const Problem& problem);

  /// The plan must be settled. Nothing is timed yet.
  void load(const Plan& plan);
  /// Quick, but the plan must be evaluated before it is used.
  void store(Plan& plan) const;

  const Problem& problem() const { return problem_; }
  int size() const { return size_; }
  /// The count of tasks and setups.
  int timed() const { return timed_; }
  bool is_task(int node) const { return node < size_; }
  int head_of(int machine) const { return timed_ + machine; }
  int none() const { return none_; }
  Node& operator[](int node) { return nodes_[node]; }
  const Node& operator[](int node) const { return nodes_[node]; }
  /// Tasks and setups, each behind its inputs.
  const std::vector<int>& sequence() const { return sequence_; }
  int rank(int node) const { return rank_[node]; }
  const std::vector<int>& line(int machine) const { return lines_[machine]; }
  int last_of(int job) const { return last_of_[job]; }
  bool must_precede(int first, int second) const;

  // Batches and setups.
  const Annex& annex(int task) const { return annexes_[task]; }
  /// Any node that is no member leads itself.
  int leader(int node) const { return leaders_[node]; }
  int next_member(int task) const { return nodes_[task].has_annex ? annexes_[task].next_member : kNone; }
  /// The node that waits for the task's machine: its setup, or itself.
  int entry(int node) const { return entries_[node]; }
  /// The task that a node belongs to.
  int owner(int node) const { return node >= size_ && node < timed_ ? setup_owners_[node - size_] : node; }
  bool fits_batch(int task, int leader) const;

  // Lanes.
  bool has_lanes() const { return lane_heads_ > 0; }
  const LaneHold& hold(int id) const { return holds_[id]; }
  int first_of_lane(int lane) const { return lane_heads_ + lane; }
  const std::vector<int>& holders(int lane) const { return lane_lines_[lane]; }
  /// The lane of setups that nobody can do, which is free beyond the horizon.
  int nobody() const { return static_cast<int>(problem_.crews.lanes.size()); }
  const Requirement& requirement(int hold) const;
  /// A setup that takes no time needs nobody, and a batch needs what its oven does only once.
  bool is_needed(int hold) const;
  LaneChoice lanes_of(int task) const;
  const Calendar* with_hours_of(int lane, const Calendar* calendar) const;

  // Timing. Each visitor gets a node, and the moment from which that node lets this one start.
  template <class Visit>
  void for_each_order_input(int task, Visit visit) const;
  template <class Visit>
  void for_each_lane_input(int node, Visit visit) const;
  template <class Visit>
  void for_each_input(int node, Visit visit) const;
  /// These visitors get only the node.
  template <class Visit>
  void for_each_predecessor(int node, Visit visit) const;
  template <class Visit>
  void for_each_output(int node, Visit visit) const;
  /// When the task's order lets it start.
  Time order_ready(int task) const;
  /// When `to` may start, as far as its pieces come from `from`.
  Time ready_by(int from, int to, bool transfer = false) const;
  /// Gives the node its earliest times behind its inputs.
  void time(int node);
  void time_all();
  /// What the plan comes to, without moves. It must be timed.
  CostTerms terms() const;
  int last_to_end(int job) const;
  Time job_end(int job) const { return std::max(nodes_[last_to_end(job)].end, problem_.jobs[job].busy_until); }
  /// The machine time that the task adds, setup included.
  Time busy(int task) const;

  // Moves. Each is false if it closes a cycle or passes frozen work; then `undo()` must follow.
  /// The task gives up its lanes, and the tasks behind its old and its new place give up those of their setups.
  bool relocate(const Relocation& move);
  /// Puts a hold that is in no chain behind another, or behind a lane's first.
  bool take(int hold, int behind);
  void give_up(int hold);
  void give_up_lanes(int task);
  /// The tasks of this run whose holds may not be those that they need. May repeat.
  const std::vector<int>& unstaffed() const { return unstaffed_; }
  const std::vector<int>& relocated() const { return relocated_; }
  const std::vector<int>& freed_lanes() const { return freed_lanes_; }
  /// Both end the run of moves since the last call of either.
  void keep();
  void undo();

  /// The nodes whose inputs changed in this run, or that were inputs of those. May repeat, and hold heads.
  const std::vector<int>& touched() const { return touched_; }
  /// The ranks that changed in this run, half open.
  std::pair<int, int> reordered() const { return {changed_from_, changed_to_}; }
  /// Makes ranks follow starts, which keeps later repairs short.
  void sort_by_start();

 private:
  /// What takes back one step of a run: a relocation, or else a hold's old place.
  struct Reversal {
    Relocation relocation;
    int hold = kNone;
    int lane = kNone;
    int behind = kNone;
  };

  Time ready_for(Supply supply, int task) const;

  // graph.cpp
  void unlink(int task);
  void link(const Relocation& move);
  void refresh_setup(int node);
  void touch_with_neighbours(int task);
  void end_run();

  // graph_order.cpp
  bool repair_order(int node);
  void shift(int node, int to);
  bool has_marked_input(int node) const;

  // graph_annex.cpp
  void add_annexes();
  void load_annexes(const Plan& plan);
  void store_annexes(Plan& plan) const;
  void join(int task, int behind);
  void leave_batch(int task);
  int member_before(int task) const;
  void refresh_batch(int leader);
  /// Among the members of a batch, and whose it is.
  std::pair<Time, int> longest_setup(int leader) const;
  void refresh_batch_setup(int leader);
  void refresh_calendars(int leader);
  void give_up_setters(int node);
  void link_hold(int hold, int behind);
  void unlink_hold(int hold);
  void time_with_annex(int node);

  const Problem& problem_;
  int size_;
  int timed_ = 0;
  int none_ = 0;
  std::vector<Node> nodes_;
  std::vector<std::vector<int>> lines_;
  std::vector<int> first_of_;
  std::vector<int> last_of_;
  std::vector<int> sequence_;
  std::vector<int> rank_;

  std::vector<Annex> annexes_;
  std::vector<int> leaders_;
  std::vector<int> entries_;
  std::vector<int> setup_owners_;
  std::vector<LaneHold> holds_;  ///< Those of tasks, then one that begins and ends the ring of each lane.
  int lane_heads_ = 0;
  std::vector<std::vector<int>> lane_lines_;
  bool lanes_have_hours_ = false;
  mutable CommonHours common_hours_;

  std::vector<int> kept_sequence_;
  int changed_from_ = 0;
  int changed_to_ = 0;
  std::vector<Reversal> reversals_;
  std::vector<int> touched_;
  std::vector<int> unstaffed_;
  std::vector<int> relocated_;
  std::vector<int> freed_lanes_;
  std::vector<std::uint8_t> marked_;
  std::vector<int> pushed_;
};

inline Time Graph::ready_for(Supply supply, int task) const {
  const Node& node = nodes_[task];
  const Task& spec = problem_.tasks[task];
  return batsched::ready_for(supply, node.calendar, spec.options[node.option].duration,
                             spec.mode(node.option).for_transfer);
}

inline Time Graph::ready_by(int from, int to, bool transfer) const {
  const Node& feeder = nodes_[from];
  if (!transfer || feeder.option == kNone || nodes_[to].option == kNone) return feeder.wait.after(feeder.end);
  const Task& spec = problem_.tasks[from];
  const Supply made = made_by(feeder.calendar, {feeder.start, feeder.end}, spec.options[feeder.option].duration,
                              spec.mode(feeder.option).after_transfer);
  return ready_for(handed_on(made, feeder.wait, transfer), to);
}

template <class Visit>
void Graph::for_each_order_input(int task, Visit visit) const {
  const Node& node = nodes_[task];
  const int previous = node.prev[kWorkpiece];
  if (!node.has_arcs) return visit(previous, ready_by(previous, task));
  const Task& spec = problem_.tasks[task];
  for_each_feeder(spec.before, previous,
                  [&](const Arc& arc) { visit(arc.task, ready_by(arc.task, task, arc.transfer)); });
  if (spec.last_pieces > 0 && node.option != kNone) visit(none_, ready_for({0, spec.last_pieces}, task));
}

inline Time Graph::order_ready(int task) const {
  Time ready = nodes_[task].release;
  for_each_order_input(task, [&](int /*input*/, Time from) { ready = std::max(ready, from); });
  return ready;
}

template <class Visit>
void Graph::for_each_lane_input(int node, Visit visit) const {
  for (int member = owner(node); member != kNone; member = annexes_[member].next_member) {
    const Annex& annex = annexes_[member];
    for (int id = annex.first_hold; id < annex.first_hold + annex.holds; ++id) {
      if (!holds_[id].is_held() || holds_[id].taker != node) continue;
      const int input = holds_[holds_[id].prev].giver;
      visit(input, nodes_[input].end);
    }
  }
}

template <class Visit>
void Graph::for_each_input(int node, Visit visit) const {
  const Node& at = nodes_[node];
  if (at.has_annex && !is_task(node)) {
    const int previous = nodes_[owner(node)].prev[kMachine];
    visit(previous, nodes_[previous].end);
    return for_each_lane_input(node, visit);
  }
  if (at.has_annex && leaders_[node] != node) return visit(leaders_[node], nodes_[leaders_[node]].start);
  if (at.has_annex && entries_[node] != node) {
    visit(entries_[node], nodes_[entries_[node]].end);
  } else {
    visit(at.prev[kMachine], ready_after_setup(at.calendar, nodes_[at.prev[kMachine]].end, at.setup));
  }
  for_each_order_input(node, visit);
  if (!at.has_annex) return;
  for_each_lane_input(node, visit);
  for (int member = annexes_[node].next_member; member != kNone; member = annexes_[member].next_member) {
    visit(none_, nodes_[member].release);
    for_each_order_input(member, visit);
  }
}

template <class Visit>
void Graph::for_each_predecessor(int node, Visit visit) const {
  const int task = owner(node);
  if (node == task && leaders_[node] != node) return visit(leaders_[node]);
  visit(node != entries_[task] ? entries_[task] : nodes_[task].prev[kMachine]);
  if (nodes_[node].has_annex) for_each_lane_input(node, [&](int input, Time /*from*/) { visit(input); });
  for (int member = task; node == task && member != kNone; member = next_member(member)) {
    visit(nodes_[member].prev[kWorkpiece]);
    if (!nodes_[member].has_arcs) continue;
    for (const Arc& arc : problem_.tasks[member].before) visit(arc.task);
  }
}

template <class Visit>
void Graph::for_each_output(int node, Visit visit) const {
  const Node& at = nodes_[node];
  visit(entries_[at.next[kMachine]]);
  visit(leaders_[at.next[kWorkpiece]]);
  if (at.has_arcs) {
    for (const Arc& arc : problem_.tasks[node].after) visit(leaders_[arc.task]);
  }
  if (!at.has_annex) return;
  const int task = owner(node);
  if (leaders_[task] != task) return;
  for (int member = task; member != kNone; member = annexes_[member].next_member) {
    if (member != node && (member == task || node == task)) visit(member);
    const Annex& annex = annexes_[member];
    for (int id = annex.first_hold; id < annex.first_hold + annex.holds; ++id) {
      if (holds_[id].is_held() && holds_[id].giver == node) visit(holds_[holds_[id].next].taker);
    }
  }
}

inline void Graph::time(int node) {
  Node& at = nodes_[node];
  if (at.has_annex) return time_with_annex(node);
  const Interval slot =
      earliest_slot(at.calendar, order_ready(node), nodes_[at.prev[kMachine]].end, at.setup, at.duration, at.no_pause);
  at.start = slot.from;
  at.end = slot.to;
}

inline int Graph::last_to_end(int job) const {
  const Job& spec = problem_.jobs[job];
  if (!spec.parallel) return last_of_[job];
  int last = spec.first;
  for (int task = spec.first + 1; task < spec.last; ++task) last = nodes_[task].end >= nodes_[last].end ? task : last;
  return last;
}

inline Time Graph::busy(int task) const {
  const Node& node = nodes_[task];
  if (!node.has_annex) return node.duration + node.setup;
  return leaders_[task] != task ? 0 : problem_.tasks[task].options[node.option].duration + node.setup;
}

}  // namespace batsched

#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "scheduler/timing/plan.h"

// The disjunctive graph of one plan.
//
// Each task stands in two chains: the queue of its machine, and the way of its order's workpiece. The workpiece counts
// as a second machine, so the steps of a span change places by the same moves as the work in a queue. A topological
// order is repaired after each move, and a move that would close a cycle is refused.
//
// Nodes are the tasks, then one head for each machine's ring of tasks, then `none()`. One thread owns a Graph.
namespace batsched {

/// The two things that take one task at a time.
enum Side : int { kMachine = 0, kWorkpiece = 1, kNeither = 2 };
constexpr Side other(Side side) { return side == kMachine ? kWorkpiece : kMachine; }

struct alignas(64) Node {
  Time start = 0;
  Time end = 0;
  Time tail = 0;  ///< The longest path from its start to the plan's end. Only the tabu walk keeps it.
  Time duration = 0;
  Time setup = 0;
  Time wait = 0;
  std::array<int, 2> prev{};
  std::array<int, 2> next{};

  Time release = 0;
  const Calendar* calendar = nullptr;
  SetupState setup_state;
  int machine = kNone;  ///< Whose queue it stands in.
  int option = kNone;
  int job = kNone;
  bool no_pause = false;
  bool linked = false;  ///< It has arcs besides its workpiece's chain: a parallel order, or between orders.
  bool frozen = false;
  bool pinned = false;
};

/// Puts a task on `option`, right behind one node on that machine and one on its workpiece.
struct Relocation {
  int task = 0;
  int option = kNone;  ///< kNone takes it off all machines for the moment.
  std::array<int, 2> behind{};
};

class Graph {
 public:
  explicit Graph(const Problem& problem);

  /// Times are left to the walk.
  void load(const Plan& plan);
  void store(Plan& plan) const;
  /// What its plan comes to, timed anew.
  CostTerms retimed() const;

  const Problem& problem() const { return problem_; }
  int size() const { return size_; }
  bool is_task(int node) const { return node < size_; }
  int head_of(int machine) const { return size_ + machine; }
  int none() const { return none_; }
  Node& operator[](int node) { return nodes_[node]; }
  const Node& operator[](int node) const { return nodes_[node]; }
  const std::vector<int>& sequence() const { return sequence_; }
  int rank(int node) const { return rank_[node]; }
  const std::vector<int>& line(int machine) const { return lines_[machine]; }
  int last_of(int job) const { return last_of_[job]; }

  /// When the task's release and its arcs outside the workpiece's chain let it start.
  Time linked_ready(int task) const {
    Time ready = nodes_[task].release;
    if (!nodes_[task].linked) return ready;
    for (const Arc& arc : problem_.tasks[task].before) ready = std::max(ready, nodes_[arc.task].end + arc.lag);
    return ready;
  }

  /// When all but its machine let the task start.
  Time order_ready(int task) const {
    const Node& before = nodes_[nodes_[task].prev[kWorkpiece]];
    return std::max(linked_ready(task), before.end + before.wait);
  }

  bool must_precede(int first, int second) const;

  /// False if that closes a cycle; then `undo()` must follow.
  bool relocate(const Relocation& move);
  /// Both end the run of relocations since the last call of either.
  void keep();
  void undo();

  /// The nodes whose neighbours or options changed in this run. May repeat, and hold heads.
  const std::vector<int>& touched() const { return touched_; }
  /// The ranks that changed in this run, half open.
  std::pair<int, int> reordered() const { return {changed_from_, changed_to_}; }
  /// Makes ranks follow starts, which keeps later repairs short.
  void sort_by_start();

 private:
  void unlink(int task);
  void link(const Relocation& move);
  void refresh_setup(int node);
  bool repair_order(int task);
  void shift(int task, int to);
  bool has_marked_predecessor(int task) const;
  void end_run();

  const Problem& problem_;
  int size_;
  int none_;
  std::vector<Node> nodes_;
  std::vector<std::vector<int>> lines_;
  std::vector<int> first_of_;
  std::vector<int> last_of_;
  std::vector<int> sequence_;
  std::vector<int> rank_;

  std::vector<int> kept_sequence_;
  int changed_from_ = 0;
  int changed_to_ = 0;
  std::vector<Relocation> reversals_;
  std::vector<int> touched_;
  std::vector<std::uint8_t> marked_;
  std::vector<int> pushed_;
};

}  // namespace batsched

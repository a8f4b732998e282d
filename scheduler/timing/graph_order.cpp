#include "scheduler/timing/graph.h"

// The part of Graph that keeps its topological order.
namespace batsched {

void Graph::shift(int node, int to) {
  const int from = rank_[node];
  const int step = to > from ? 1 : -1;
  for (int rank = from; rank != to; rank += step) rank_[sequence_[rank] = sequence_[rank + step]] = rank;
  rank_[sequence_[to] = node] = to;
  changed_from_ = std::min({changed_from_, from, to});
  changed_to_ = std::max({changed_to_, from + 1, to + 1});
}

[[gnu::flatten]] inline bool Graph::has_marked_input(int node) const {
  const Node& at = nodes_[node];
  if (!at.has_annex && !at.has_arcs) return (marked_[at.prev[kMachine]] | marked_[at.prev[kWorkpiece]]) != 0;
  bool found = false;
  for_each_predecessor(node, [&](int input) { found |= marked_[input] != 0; });
  return found;
}

// After Marchetti-Spaccamela, Nanni and Rohnert: only the ranks between the node's new neighbours change.
bool Graph::repair_order(int node) {
  int last_before = kNone;
  int first_after = timed_;
  const int task = owner(node);
  const auto note_output = [&](int output) {
    if (rank_[output] != kNone && (output != task || node == task)) first_after = std::min(first_after, rank_[output]);
  };
  for_each_predecessor(node, [&](int input) { last_before = std::max(last_before, rank_[input]); });
  for_each_output(node, note_output);
  // A setup goes where its work will find room behind it, since that is repaired next.
  if (node != task) for_each_output(task, note_output);
  const int rank = rank_[node];
  if (last_before < first_after) {
    if (rank < last_before) shift(node, last_before);
    if (rank > first_after) shift(node, first_after);
    return true;
  }
  shift(node, rank < first_after ? first_after - 1 : first_after);
  if (rank > last_before) ++last_before;

  // The node and all that depends on it go behind its last input.
  int write = rank_[node];
  pushed_.assign(1, node);
  marked_[node] = 1;
  for (int read = write + 1; read <= last_before; ++read) {
    const int between = sequence_[read];
    if (has_marked_input(between)) {
      marked_[between] = 1;
      pushed_.push_back(between);
    } else {
      rank_[sequence_[write] = between] = write;
      ++write;
    }
  }
  const bool cycle = has_marked_input(node);
  for (const int pushed : pushed_) {
    marked_[pushed] = 0;
    rank_[sequence_[write] = pushed] = write;
    ++write;
  }
  changed_to_ = std::max(changed_to_, write);
  return !cycle;
}

void Graph::sort_by_start() {
  std::sort(sequence_.begin(), sequence_.end(),
            [&](int a, int b) { return std::pair(nodes_[a].start, rank_[a]) < std::pair(nodes_[b].start, rank_[b]); });
  for (int rank = 0; rank < timed_; ++rank) rank_[sequence_[rank]] = rank;
  kept_sequence_ = sequence_;
}

}  // namespace batsched

#include "scheduler/search/walks/graph.h"

#include "scheduler/timing/timetable.h"

namespace batsched {

Graph::Graph(const Problem& problem)
    : problem_(problem),
      size_(problem.size()),
      none_(size_ + static_cast<int>(problem.machines.size())),
      nodes_(none_ + 1),
      lines_(problem.machines.size()),
      rank_(none_ + 1, kNone),
      marked_(none_ + 1) {
  for (int id = 0; id < size_; ++id) {
    const Task& task = problem.tasks[id];
    const auto off_chain = [&](const Arc& arc) {
      return problem.jobs[task.job].parallel || problem.tasks[arc.task].job != task.job;
    };
    Node& node = nodes_[id];
    node.release = task.release;
    node.wait = task.wait_after;
    node.setup_state = task.setup_state;
    node.job = task.job;
    node.no_pause = task.no_pause;
    node.frozen = task.frozen;
    node.pinned = task.pinned_start != kNever;
    node.linked = std::any_of(task.before.begin(), task.before.end(), off_chain) ||
                  std::any_of(task.after.begin(), task.after.end(), off_chain);
  }
  for (int machine = 0; machine < std::ssize(lines_); ++machine) {
    Node& head = nodes_[head_of(machine)];
    head.start = head.end = problem.machines[machine].ready;
    head.setup_state = problem.machines[machine].setup_state;
    head.machine = machine;
  }
}

void Graph::load(const Plan& plan) {
  for (int node = size_; node <= none_; ++node) nodes_[node].prev = nodes_[node].next = {node, none_};
  for (auto& line : lines_) line.clear();
  first_of_.assign(problem_.jobs.size(), none_);
  last_of_ = first_of_;
  kept_sequence_ = sequence_ = plan.sequence;
  for (int rank = 0; rank < size_; ++rank) {
    const int task = sequence_[rank];
    const int machine = problem_.tasks[task].options[plan.option[task]].machine;
    rank_[task] = rank;
    link({task, plan.option[task], {nodes_[head_of(machine)].prev[kMachine], last_of_[nodes_[task].job]}});
  }
  end_run();
}

void Graph::store(Plan& plan) const {
  plan.sequence = sequence_;
  plan.option.resize(size_);
  for (int task = 0; task < size_; ++task) plan.option[task] = nodes_[task].option;
  if (problem_.frozen.empty()) return;
  std::stable_partition(plan.sequence.begin(), plan.sequence.end(), [&](int task) { return nodes_[task].frozen; });
}

bool Graph::must_precede(int first, int second) const {
  const auto& arcs = problem_.tasks[first].after;
  return std::any_of(arcs.begin(), arcs.end(), [&](const Arc& arc) { return arc.task == second; });
}

void Graph::refresh_setup(int node) {
  if (!is_task(node)) return;
  Node& at = nodes_[node];
  at.setup = problem_.machines[at.machine].setup(nodes_[at.prev[kMachine]].setup_state, at.setup_state);
}

void Graph::unlink(int task) {
  const Node& node = nodes_[task];
  if (node.machine != kNone) {
    nodes_[node.prev[kMachine]].next[kMachine] = node.next[kMachine];
    nodes_[node.next[kMachine]].prev[kMachine] = node.prev[kMachine];
    refresh_setup(node.next[kMachine]);
    auto& line = lines_[node.machine];
    line.erase(std::find(line.begin(), line.end(), task));
  }
  if (problem_.jobs[node.job].parallel) return;
  const int prev = node.prev[kWorkpiece];
  const int next = node.next[kWorkpiece];
  (prev == none_ ? first_of_[node.job] : nodes_[prev].next[kWorkpiece]) = next;
  (next == none_ ? last_of_[node.job] : nodes_[next].prev[kWorkpiece]) = prev;
}

void Graph::link(const Relocation& move) {
  Node& node = nodes_[move.task];
  node.option = move.option;
  node.machine = kNone;
  node.setup = 0;
  node.prev = node.next = {none_, none_};
  if (move.option != kNone) {
    const Option& option = problem_.tasks[move.task].options[move.option];
    node.duration = option.duration;
    node.setup_state.row = option.setup_row;
    node.calendar = problem_.machines[option.machine].calendar.get();
    if (problem_.queues(option)) node.machine = option.machine;
  }
  if (node.machine != kNone) {
    const int prev = node.prev[kMachine] = move.behind[kMachine];
    const int next = node.next[kMachine] = nodes_[prev].next[kMachine];
    nodes_[prev].next[kMachine] = nodes_[next].prev[kMachine] = move.task;
    refresh_setup(move.task);
    refresh_setup(next);
    auto& line = lines_[node.machine];
    line.insert(is_task(next) ? std::find(line.begin(), line.end(), next) : line.end(), move.task);
  }
  if (problem_.jobs[node.job].parallel) return;
  const int prev = node.prev[kWorkpiece] = move.behind[kWorkpiece];
  int& forward = prev == none_ ? first_of_[node.job] : nodes_[prev].next[kWorkpiece];
  const int next = node.next[kWorkpiece] = forward;
  forward = move.task;
  (next == none_ ? last_of_[node.job] : nodes_[next].prev[kWorkpiece]) = move.task;
}

bool Graph::relocate(const Relocation& move) {
  const Node& node = nodes_[move.task];
  const auto touch_neighbours = [&] {
    for (const Side side : {kMachine, kWorkpiece}) {
      touched_.push_back(node.prev[side]);
      touched_.push_back(node.next[side]);
    }
  };
  reversals_.push_back({move.task, node.option, node.prev});
  touched_.push_back(move.task);
  touch_neighbours();
  unlink(move.task);
  link(move);
  touch_neighbours();
  return !nodes_[node.next[kMachine]].frozen && !nodes_[node.next[kWorkpiece]].frozen && repair_order(move.task);
}

void Graph::shift(int task, int to) {
  const int from = rank_[task];
  const int step = to > from ? 1 : -1;
  for (int rank = from; rank != to; rank += step) rank_[sequence_[rank] = sequence_[rank + step]] = rank;
  rank_[sequence_[to] = task] = to;
  changed_from_ = std::min({changed_from_, from, to});
  changed_to_ = std::max({changed_to_, from + 1, to + 1});
}

bool Graph::has_marked_predecessor(int task) const {
  const Node& node = nodes_[task];
  if ((marked_[node.prev[kMachine]] | marked_[node.prev[kWorkpiece]]) != 0) return true;
  if (!node.linked) return false;
  const auto& arcs = problem_.tasks[task].before;
  return std::any_of(arcs.begin(), arcs.end(), [&](const Arc& arc) { return marked_[arc.task] != 0; });
}

// After Marchetti-Spaccamela, Nanni and Rohnert: only the ranks between the task's new neighbours change.
bool Graph::repair_order(int task) {
  const Node& node = nodes_[task];
  int last_before = std::max(rank_[node.prev[kMachine]], rank_[node.prev[kWorkpiece]]);
  int first_after = size_;
  for (const int next : node.next) {
    if (is_task(next)) first_after = std::min(first_after, rank_[next]);
  }
  if (node.linked) {
    for (const Arc& arc : problem_.tasks[task].before) last_before = std::max(last_before, rank_[arc.task]);
    for (const Arc& arc : problem_.tasks[task].after) first_after = std::min(first_after, rank_[arc.task]);
  }
  const int rank = rank_[task];
  if (last_before < first_after) {
    if (rank < last_before) shift(task, last_before);
    if (rank > first_after) shift(task, first_after);
    return true;
  }
  shift(task, rank < first_after ? first_after - 1 : first_after);
  if (rank > last_before) ++last_before;

  // The task and all that depends on it go behind its last predecessor.
  int write = rank_[task];
  pushed_.assign(1, task);
  marked_[task] = 1;
  for (int read = write + 1; read <= last_before; ++read) {
    const int between = sequence_[read];
    if (has_marked_predecessor(between)) {
      marked_[between] = 1;
      pushed_.push_back(between);
    } else {
      rank_[sequence_[write] = between] = write;
      ++write;
    }
  }
  const bool cycle = has_marked_predecessor(task);
  for (const int pushed : pushed_) {
    marked_[pushed] = 0;
    rank_[sequence_[write] = pushed] = write;
    ++write;
  }
  changed_to_ = std::max(changed_to_, write);
  return !cycle;
}

void Graph::keep() {
  for (int rank = changed_from_; rank < changed_to_; ++rank) kept_sequence_[rank] = sequence_[rank];
  end_run();
}

void Graph::undo() {
  for (auto move = reversals_.rbegin(); move != reversals_.rend(); ++move) {
    unlink(move->task);
    link(*move);
  }
  for (int rank = changed_from_; rank < changed_to_; ++rank) rank_[sequence_[rank] = kept_sequence_[rank]] = rank;
  end_run();
}

void Graph::end_run() {
  changed_from_ = size_;
  changed_to_ = 0;
  reversals_.clear();
  touched_.clear();
}

void Graph::sort_by_start() {
  std::sort(sequence_.begin(), sequence_.end(),
            [&](int a, int b) { return std::pair(nodes_[a].start, rank_[a]) < std::pair(nodes_[b].start, rank_[b]); });
  for (int rank = 0; rank < size_; ++rank) rank_[sequence_[rank]] = rank;
  kept_sequence_ = sequence_;
}

CostTerms Graph::retimed() const {
  Plan plan;
  store(plan);
  return Timetable(problem_, plan).terms();
}

}  // namespace batsched

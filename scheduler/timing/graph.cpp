#include "scheduler/timing/graph.h"

#include <utility>

namespace batsched {

Graph::Graph(const Problem& problem)
    : problem_(problem), size_(problem.size()), nodes_(size_), lines_(problem.machines.size()) {
  for (int id = 0; id < size_; ++id) {
    const Task& task = problem.tasks[id];
    const auto off_chain = [&](const Arc& arc) {
      return arc.transfer || problem.jobs[task.job].parallel || problem.tasks[arc.task].job != task.job;
    };
    Node& node = nodes_[id];
    node.release = task.release;
    node.wait = task.wait;
    node.setup_state = task.setup_state;
    node.job = task.job;
    node.no_pause = task.no_pause;
    node.frozen = task.frozen;
    node.pinned = task.pinned_start != kNever;
    node.has_arcs = task.last_pieces > 0 || std::any_of(task.before.begin(), task.before.end(), off_chain) ||
                    std::any_of(task.after.begin(), task.after.end(), off_chain);
  }
  add_annexes();
  rank_.assign(none_ + 1, kNone);
  marked_.resize(none_ + 1);
  for (int machine = 0; machine < std::ssize(lines_); ++machine) {
    Node& head = nodes_[head_of(machine)];
    head.start = head.end = problem.machines[machine].ready;
    head.setup_state = problem.machines[machine].setup_state;
    head.machine = machine;
  }
}

void Graph::load(const Plan& plan) {
  common_hours_.trim();
  for (int node = size_; node <= none_; ++node) nodes_[node].prev = nodes_[node].next = {none_, none_};
  for (int machine = 0; machine < std::ssize(lines_); ++machine) {
    Node& head = nodes_[head_of(machine)];
    head.prev[kMachine] = head.next[kMachine] = head_of(machine);
    lines_[machine].clear();
  }
  for (Annex& annex : annexes_) annex.next_member = kNone;
  for (LaneHold& hold : holds_) hold.prev = kNone;
  first_of_.assign(problem_.jobs.size(), none_);
  last_of_ = first_of_;
  sequence_ = plan.sequence;
  std::vector<int> last_on(lines_.size(), kNone);
  for (const int task : sequence_) {
    const Option& option = problem_.tasks[task].options[plan.option[task]];
    const bool joins = plan.hint(task).batching == Batching::kJoins && last_on[option.machine] != kNone;
    const int behind = joins ? last_on[option.machine] : nodes_[head_of(option.machine)].prev[kMachine];
    leaders_[task] = task;
    link({task, plan.option[task], {behind, last_of_[nodes_[task].job]}, joins});
    if (problem_.queues(option)) last_on[option.machine] = task;
  }
  for (int rank = 0; rank < size_; ++rank) rank_[sequence_[rank]] = rank;
  if (!annexes_.empty()) load_annexes(plan);
  kept_sequence_ = sequence_;
  end_run();
}

void Graph::store(Plan& plan) const {
  plan.sequence.clear();
  std::copy_if(sequence_.begin(), sequence_.end(), std::back_inserter(plan.sequence),
               [&](int node) { return is_task(node); });
  plan.option.resize(size_);
  for (int task = 0; task < size_; ++task) plan.option[task] = nodes_[task].option;
  if (!annexes_.empty()) store_annexes(plan);
}

bool Graph::must_precede(int first, int second) const {
  const auto& arcs = problem_.tasks[first].after;
  return std::any_of(arcs.begin(), arcs.end(), [&](const Arc& arc) { return arc.task == second; });
}

void Graph::time_all() {
  for (const int node : sequence_) time(node);
}

CostTerms Graph::terms() const {
  CostTerms terms{.makespan = static_cast<double>(problem_.busy_until)};
  for (int id = 0; id < size_; ++id) {
    const Task& task = problem_.tasks[id];
    terms.pin_delay += static_cast<double>(std::max<Time>(0, nodes_[id].start - task.pinned_start));
    terms.foresight +=
        task.delay_price * problem_.priced_time(nodes_[id].end) + problem_.busy_price * static_cast<double>(busy(id));
  }
  for (int job = 0; job < std::ssize(problem_.jobs); ++job) {
    terms.add_end(problem_.jobs[job], job_end(job));
    terms.foresight += problem_.jobs[job].risk(job_end(job));
  }
  return terms;
}

void Graph::refresh_setup(int node) {
  if (!is_task(node)) return;
  Node& at = nodes_[node];
  const Node& before = nodes_[at.prev[kMachine]];
  if (at.has_annex || before.has_annex) return refresh_batch_setup(node);
  at.setup = problem_.machines[at.machine].setup(before.setup_state, at.setup_state);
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
  if (leaders_[task] != task) leave_batch(task);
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
    if (problem_.queues(option) && !move.joins) node.machine = option.machine;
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
  if (node.has_annex) {
    Annex& annex = annexes_[move.task];
    annex.holds = move.option == kNone ? 0 : static_cast<int>(problem_.requirements(move.task, move.option).size());
    if (annex.setup_node != kNone) nodes_[annex.setup_node].duration = node.setup;
    if (move.joins) join(move.task, move.behind[kMachine]);
    if (move.option != kNone) refresh_batch(leaders_[move.task]);
  }
  if (problem_.jobs[node.job].parallel) return;
  const int prev = node.prev[kWorkpiece] = move.behind[kWorkpiece];
  int& forward = prev == none_ ? first_of_[node.job] : nodes_[prev].next[kWorkpiece];
  const int next = node.next[kWorkpiece] = forward;
  forward = move.task;
  (next == none_ ? last_of_[node.job] : nodes_[next].prev[kWorkpiece]) = move.task;
}

inline void Graph::touch_with_neighbours(int task) {
  const Node& node = nodes_[task];
  const Node& queued = nodes_[leaders_[task]];
  touched_.insert(touched_.end(),
                  {queued.prev[kMachine], queued.next[kMachine], node.prev[kWorkpiece], node.next[kWorkpiece]});
  if (annexes_.empty()) return;
  touched_.insert(touched_.end(), {leaders_[task], entries_[leaders_[task]], entries_[queued.next[kMachine]],
                                   leaders_[node.next[kWorkpiece]]});
  for (const int changed : {leaders_[task], queued.next[kMachine]}) {
    if (nodes_[changed].has_annex) unstaffed_.push_back(changed);
  }
}

bool Graph::relocate(const Relocation& move) {
  const Node& node = nodes_[move.task];
  const bool is_member = leaders_[move.task] != move.task;
  if (node.has_annex) {
    if (!is_member && next_member(move.task) != kNone && (move.option != node.option || move.joins)) return false;
    give_up_lanes(move.task);
  }
  if (timed_ > size_) {
    give_up_setters(node.next[kMachine]);
    if (move.option != kNone && !move.joins) give_up_setters(nodes_[move.behind[kMachine]].next[kMachine]);
  }
  reversals_.push_back({{move.task,
                         node.option,
                         {is_member ? member_before(move.task) : node.prev[kMachine], node.prev[kWorkpiece]},
                         is_member}});
  touched_.push_back(move.task);
  relocated_.push_back(move.task);
  touch_with_neighbours(move.task);
  unlink(move.task);
  link(move);
  touch_with_neighbours(move.task);
  if (nodes_[node.next[kMachine]].frozen || nodes_[node.next[kWorkpiece]].frozen) return false;
  if (!node.has_annex) return repair_order(move.task);
  if (move.joins)
    return !nodes_[leaders_[move.task]].frozen && repair_order(move.task) && repair_order(leaders_[move.task]);
  return (entries_[move.task] == move.task || repair_order(entries_[move.task])) && repair_order(move.task);
}

void Graph::keep() {
  for (int rank = changed_from_; rank < changed_to_; ++rank) kept_sequence_[rank] = sequence_[rank];
  end_run();
}

void Graph::undo() {
  for (auto step = reversals_.rbegin(); step != reversals_.rend(); ++step) {
    if (step->hold == kNone) {
      unlink(step->relocation.task);
      link(step->relocation);
    } else if (step->behind != kNone) {
      link_hold(step->hold, step->behind);
    } else {
      unlink_hold(step->hold);
      holds_[step->hold].lane = step->lane;
    }
  }
  for (int rank = changed_from_; rank < changed_to_; ++rank) rank_[sequence_[rank] = kept_sequence_[rank]] = rank;
  end_run();
}

void Graph::end_run() {
  changed_from_ = timed_;
  changed_to_ = 0;
  reversals_.clear();
  touched_.clear();
  unstaffed_.clear();
  relocated_.clear();
  freed_lanes_.clear();
}

}  // namespace batsched

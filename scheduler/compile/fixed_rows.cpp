#include "scheduler/compile/fixed_rows.h"

namespace batsched {
namespace {

class FixedQueues {
 public:
  FixedQueues(const Plant& plant, const Fragment& fragment, MachinePool& machines)
      : plant_(plant), machines_(machines), queues_(machines.states.size()) {
    for (const Row* row : fragment.fixed) {
      const int machine = machines.index_of(row->machine);
      if (machine != kNone && row->start < row->end) queues_[machine].push_back(row);
    }
  }

  /// The workplace for work whose turn on the machine is at that time.
  int workplace_at(int machine, Moment turn) {
    const std::vector<const Row*>& queue = queues_[machine];
    const auto next = std::ranges::lower_bound(queue, turn, {}, &Row::start);
    if (next == queue.begin() || !machines_.workplaces[machine].has_queue) return machine;
    const Row& before = *next[-1];
    const auto [known, is_new] = workplaces_.try_emplace(&before);
    if (is_new) {
      const Order& order = plant_.orders.at(before.order).spec;
      const Operation& operation =
          order.routing.operations[find_operation(order.routing, before.operation).value_or(0)];
      known->second = machines_.add_stretch(machine, before.end, order, operation);
    }
    return known->second;
  }

  /// Rows do not say which of its places they have. So no work starts sooner there, and new work waits for all.
  bool has_benches(int machine) const {
    const Machine& spec = machines_.states[machine]->spec;
    return !spec.has_queue() && !spec.unlimited && !queues_[machine].empty();
  }
  Moment end_of(int machine) const { return std::ranges::max(queues_[machine], {}, &Row::end)->end; }

 private:
  const Plant& plant_;
  MachinePool& machines_;
  std::vector<std::vector<const Row*>> queues_;     ///< By machine.
  std::unordered_map<const Row*, int> workplaces_;  ///< By the fixed row before them.
};

}  // namespace

void keep_turns(const Plant& plant, const Fragment& fragment, const RowsByKey& rows, bool keep_deferred,
                MachinePool& machines, Snapshot& snapshot) {
  KeyedProblem& keyed = *snapshot.keyed;
  FixedQueues queues(plant, fragment, machines);
  for (int id = 0; id < keyed.problem.size(); ++id) {
    Task& task = keyed.problem.tasks[id];
    const auto not_before = [&](Moment moment) { task.release = std::max(task.release, moment - keyed.now); };
    const auto [order, operation] = snapshot.sources[id];
    const Row* row = rows.find(keyed.task_keys[id]);
    if (order->progress_of(*operation).phase == Phase::kSetup) continue;
    // How long an order should wait shows only in the whole plan.
    if (row != nullptr && keep_deferred && !order->has_begun()) not_before(row->start);
    if (row != nullptr && fragment.is_in_head(*row)) continue;
    // A row that is free only for its batch may lack the steps before it.
    if (row != nullptr && !fragment.orders.contains(row->order)) not_before(row->start);
    for (Option& option : task.options) {
      if (queues.has_benches(option.machine)) not_before(row != nullptr ? row->start : queues.end_of(option.machine));
      option.machine = queues.workplace_at(option.machine, row != nullptr ? row->start : kEndOfTime);
    }
  }
}

}  // namespace batsched

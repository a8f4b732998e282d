#include "scheduler/compile/snapshot.h"

#include <fmt/format.h>

#include <cmath>
#include <unordered_set>

#include "scheduler/compile/begun_work.h"
#include "scheduler/compile/fixed_rows.h"
#include "scheduler/compile/foresight.h"
#include "scheduler/compile/resource_compiler.h"
#include "scheduler/compile/time_passing.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/rows_by_key.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {
namespace {

class Compiler {
 public:
  Compiler(const Plant& plant, Moment now, Time horizon, const Policy& policy, const Scope& scope)
      : plant_(plant),
        now_(now),
        policy_(policy),
        scope_(scope),
        window_{earliest_begun(plant, now), now + horizon},
        snapshot_{std::make_shared<KeyedProblem>(), horizon, scope.lead},
        problem_(snapshot_.keyed->problem),
        pool_(plant, now, window_),
        lanes_(plant, now, window_, pool_),
        resources_(plant, now, window_, pool_, lanes_),
        begun_(plant, now, policy, pool_, lanes_, snapshot_) {}

  Snapshot run() {
    std::vector<const OrderState*> orders = orders_in_sequence();
    if (scope_.fragment != nullptr) keep_to_fragment(orders);
    std::size_t operations = 0;
    for (const OrderState* order : orders) operations += order->spec.routing.operations.size();
    problem_.tasks.reserve(operations);
    for (const OrderState* order : orders) add_order(*order);
    if (problem_.crewed) add_crews();
    snapshot_.keyed->now = now_;
    if (free_rows_) keep_turns(plant_, *scope_.fragment, *free_rows_, policy_.early > 0, pool_, snapshot_);
    for (const MachineState* machine : pool_.states)
      snapshot_.keyed->machine_keys.push_back(fingerprint(machine->spec.id));
    snapshot_.machines = std::move(pool_.states);
    snapshot_.longest_stretch_later = std::move(pool_.longest_stretch_later);
    problem_.machines = std::move(pool_.workplaces);
    if (scope_.lead > 0) add_lead();
    if (policy_.foresight && !free_rows_) add_foresight(plant_, {now_, window_.to}, problem_);
    return std::move(snapshot_);
  }

 private:
  /// Awaited orders first. Orders in a cycle come last, and find what they wait for missing.
  std::vector<const OrderState*> orders_in_sequence() {
    std::vector<const OrderState*> sequence;
    std::map<std::string_view, int> unmet;
    for (const auto& [id, order] : plant_.orders) {
      for (const std::string& other : order.spec.after_orders) {
        if (!plant_.orders.contains(other)) continue;
        followers_[other].push_back(&order);
        ++unmet[id];
      }
      if (!unmet.contains(id)) sequence.push_back(&order);
    }
    for (std::size_t next = 0; next < sequence.size() && !unmet.empty(); ++next) {
      const auto followers = followers_.find(sequence[next]->spec.id);
      if (followers == followers_.end()) continue;
      for (const OrderState* follower : followers->second) {
        if (--unmet[follower->spec.id] == 0) sequence.push_back(follower);
      }
    }
    for (const auto& [id, count] : unmet) {
      if (count > 0) sequence.push_back(&plant_.orders.at(std::string(id)));
    }
    return sequence;
  }

  void keep_to_fragment(std::vector<const OrderState*>& orders) {
    const Fragment& fragment = *scope_.fragment;
    in_fragment_.insert(fragment.orders.begin(), fragment.orders.end());
    for (const Row& row : fragment.free.rows) in_fragment_.insert(row.order);
    std::erase_if(orders, [&](const OrderState* order) { return !in_fragment_.contains(order->spec.id); });
    free_rows_.emplace(fragment.free);
  }

  bool is_absent(const OrderState& order, const Operation& operation) const {
    return free_rows_ && order.progress_of(operation).phase < Phase::kRunning &&
           free_rows_->find(operation_key(order.spec.id, operation.id)) == nullptr &&
           !scope_.fragment->orders.contains(order.spec.id);
  }

  bool is_to_plan(const OrderState& order, const Operation& operation) const {
    return order.progress_of(operation).phase < Phase::kRunning && !is_absent(order, operation);
  }

  void add_lead() {
    for (Task& task : problem_.tasks) task.release = std::max(task.release, scope_.lead);
    for (Workplace& machine : problem_.machines) machine.ready = std::max(machine.ready, scope_.lead);
  }

  Readiness entry_of(const OrderState& order) const {
    Readiness entry;
    if (const auto aside = scope_.set_aside.find(order.spec.id); aside != scope_.set_aside.end())
      entry.blocked = aside->second;
    if (order.held) entry.blocked = "the order is on hold";
    if (order.spec.release) entry.release = std::max<Time>(0, *order.spec.release - now_);
    for (const std::string& id : order.spec.after_orders) {
      const auto other = plant_.orders.find(id);
      if (other != plant_.orders.end() && other->second.cancelled) continue;
      if (const auto exit = exits_.find(id); exit != exits_.end()) {
        entry.join(exit->second);
      } else if (other != plant_.orders.end() && other->second.closed()) {
        for (const Operation& operation : other->second.spec.routing.operations)
          entry.join(begun_.after_finished(other->second, operation));
      } else if (!free_rows_ || in_fragment_.contains(id)) {
        entry.join({.blocked = fmt::format("it waits for order {}, which {}", id,
                                           other == plant_.orders.end() ? "is not known" : "waits for it")});
      }
    }
    return entry;
  }

  void add_order(const OrderState& order) {
    const auto& operations = order.spec.routing.operations;
    Job job = job_of(order);
    const Readiness entry = entry_of(order);
    const std::size_t unscheduled_before = snapshot_.unscheduled.size();
    const std::vector<Readiness> begun = begun_.add(order, job);
    if (order.cancelled) return;

    std::vector<int> holding;  // The begun work that still has the one workpiece.
    for (int index = 0; index < std::ssize(begun) && !job.parallel; ++index) {
      if (begun[index].release > 0 || !begun[index].blocked.empty()) holding.push_back(index);
    }
    std::vector<Readiness> readinesses = begun;
    for (const int index : order.precedence.sorted) {
      const Operation& operation = operations[index];
      Entrance entrance;
      Readiness& readiness = entrance.readiness;
      for (const int before : order.precedence.before[index])
        join_predecessor(order, before, index, readinesses[before], begun[before], entrance);
      if (!is_to_plan(order, operation)) {
        readinesses[index].join(readiness);  // Skipped and absent work keep their place in the sequence.
      } else {
        if (readiness.arcs.empty()) readiness.arcs = entry.arcs;
        readiness.join({entry.release, {}, entry.blocked, entry.overdue});
        for (const int other : holding) {
          if (!works_on_part_of(order, other, index) && !flows_to(order.spec.routing, order.precedence, other, index))
            readiness.join(begun[other]);
        }
        if (order.held) readiness.blocked = entry.blocked;
        readinesses[index] = add_task(order, operation, std::move(entrance));
      }
      readinesses[index].drop_repeated_arcs();
    }
    job.last = problem_.size();
    if (job.last > job.first) problem_.jobs.push_back(job);
    if (followers_.contains(order.spec.id))
      note_exit(order, job, begun, snapshot_.unscheduled.size() > unscheduled_before);
  }

  void note_exit(const OrderState& order, const Job& job, const std::vector<Readiness>& begun, bool incomplete) {
    Readiness& exit = exits_[order.spec.id];
    if (incomplete)
      exit.blocked = fmt::format("it waits for order {}, which is {}", order.spec.id,
                                 order.held ? "on hold" : "not fully scheduled");
    for (const Readiness& readiness : begun) exit.join(readiness);
    for (int task = job.first; task < job.last; ++task) {
      if (problem_.tasks[task].after.empty()) exit.arcs.push_back({task});
      exit.overdue |= snapshot_.overdue[task];
    }
  }

  /// An order that has waited `patience` counts as due, and its weight doubles with each further such time.
  Job job_of(const OrderState& order) const {
    const Order& spec = order.spec;
    Job job{.first = problem_.size(), .weight = spec.weight, .parallel = spec.routing.parallel};
    if (spec.due) job.due = *spec.due - now_;
    if (!spec.due && spec.rush && policy_.rush) job.due = 0;
    if (const Time periods = periods_waited(order, now_, policy_); periods > 0) {
      constexpr Time kMostDoublings = 20;
      constexpr double kLeastWeight = 0.01;
      job.due = std::min<Time>(job.due, 0);
      job.ageing = std::exp2(std::min(spec.due ? periods : periods - 1, kMostDoublings));
      job.weight = std::max(job.weight, kLeastWeight) * job.ageing;
    }
    return job;
  }

  /// What lets a task start.
  struct Entrance {
    Readiness readiness;
    double transfer = 0;   ///< The largest transfer batch in which its pieces come.
    Time last_pieces = 0;  ///< When they come from begun work.
  };

  /// Work that has begun passes on what was before it too, and that is never handed on in batches.
  void join_predecessor(const OrderState& order, int before, int index, const Readiness& passed, const Readiness& begun,
                        Entrance& entrance) const {
    const Operation& feeder = order.spec.routing.operations[before];
    if (!transfers_to(order.spec.routing, order.precedence, before, index) || is_absent(order, feeder) ||
        !is_to_plan(order, order.spec.routing.operations[index]))
      return entrance.readiness.join(passed);
    entrance.transfer = std::max(entrance.transfer, feeder.transfer);
    entrance.last_pieces = std::max(entrance.last_pieces, passed.release);
    Readiness early = passed;
    if (order.progress_of(feeder).phase < Phase::kRunning) {
      for (Arc& arc : early.arcs) arc.transfer = true;
    } else {
      early.release = begun.first_pieces.value_or(early.release);
    }
    entrance.readiness.join(early);
  }

  Readiness add_task(const OrderState& order, const Operation& operation, Entrance entrance) {
    Readiness& readiness = entrance.readiness;
    if (operation.release) readiness.release = std::max(readiness.release, *operation.release - now_);
    const Progress& progress = order.progress_of(operation);
    Task task{.job = static_cast<int>(problem_.jobs.size()),
              .setup_state = pool_.setup_state(order.spec, operation),
              .release = readiness.release,
              .wait = wait_of(operation),
              .no_pause = operation.no_pause,
              .options = pool_.options(order, operation, readiness.release),
              .last_pieces = entrance.last_pieces};
    std::string obstacle = begun_.stall_of_setup(progress);
    if (obstacle.empty())
      obstacle = task.options.empty() ? pool_.why_none(order, operation)
                                      : resources_.equip(order, operation, entrance.transfer, task);
    if (!obstacle.empty() && !order.held) readiness.blocked = obstacle;
    if (pieces_received(order, operation) == 0)
      readiness.blocked = "no pieces are left for it; cancel the order, or reopen a step";
    if (!readiness.blocked.empty()) {
      snapshot_.unscheduled.push_back({order.spec.id, operation.id, readiness.blocked});
      return {.blocked = obstacle.empty() ? readiness.blocked
                                          : fmt::format("it follows operation {}, which is unscheduled", operation.id)};
    }
    const int id = problem_.size();
    if (progress.phase == Phase::kSetup) {
      const Row& setup = snapshot_.setting_up[id] = begun_.add_setup(progress);
      task.release = std::max(task.release, setup.setup_end - now_);
      if (task.claims_lanes) lanes_.claim(progress, id);
    } else if (progress.pin && progress.pin->start) {
      task.pinned_start = *progress.pin->start - now_;
      task.release = std::max(task.release, task.pinned_start);
    }
    problem_.crewed |= !task.modes.empty();
    problem_.tasks.push_back(std::move(task));
    readiness.drop_repeated_arcs();
    for (const Arc& arc : readiness.arcs) problem_.add_arc(arc, id);
    snapshot_.sources.push_back({&order, &operation});
    snapshot_.keyed->task_keys.push_back(operation_key(order.spec.id, operation.id));
    snapshot_.overdue.push_back(readiness.overdue);
    return {.arcs = {{id}}, .overdue = readiness.overdue};
  }

  void add_crews() {
    lanes_.settle();
    if (scope_.fragment != nullptr) lanes_.book(scope_.fragment->fixed);
    problem_.crews = resources_.finish(problem_, std::move(lanes_.lanes));
    snapshot_.resource_set_stretch_later = std::move(resources_.longest_stretch_later);
    for (const LanePool::Unit& unit : lanes_.units) {
      snapshot_.resources.push_back(unit.resource);
      snapshot_.keyed->lane_keys.push_back(
          {unit.resource != nullptr ? fingerprint(unit.resource->spec.id) : 0, unit.number});
    }
  }

  const Plant& plant_;
  Moment now_;
  const Policy& policy_;
  const Scope& scope_;
  std::optional<RowsByKey> free_rows_;                ///< Of the scope's fragment.
  std::unordered_set<std::string_view> in_fragment_;  ///< The orders with any work in it.
  Period window_;
  Snapshot snapshot_;
  Problem& problem_;
  MachinePool pool_;
  LanePool lanes_;
  ResourceCompiler resources_;
  BegunWork begun_;
  std::map<std::string_view, std::vector<const OrderState*>> followers_;
  std::map<std::string_view, Readiness> exits_;
};

}  // namespace

Snapshot take_snapshot(const Plant& plant, Moment now, Time horizon, const Policy& policy, const Scope& scope) {
  return Compiler(plant, now, horizon, policy, scope).run();
}

}  // namespace batsched

#include "scheduler/shop/snapshot.h"

#include <fmt/format.h>

#include <cmath>

#include "scheduler/model/fingerprint.h"
#include "scheduler/model/pieces.h"
#include "scheduler/shop/foresight.h"
#include "scheduler/shop/machine_pool.h"
#include "scheduler/shop/running_work.h"

namespace batsched {
namespace {

/// Running work is timed from its start, so calendars must reach back that far.
Moment earliest_begun(const Plant& plant, Moment now) {
  Moment earliest = now;
  for (const auto& [id, order] : plant.orders) {
    for (const auto& [operation, progress] : order.progress) {
      if (progress.phase == Phase::kRunning) earliest = std::min(earliest, progress.start.value_or(now));
      if (progress.phase == Phase::kSetup) earliest = std::min(earliest, progress.setup_start.value_or(now));
    }
  }
  return std::max(earliest, now - 366 * kDay);
}

class Compiler {
 public:
  Compiler(const Plant& plant, Moment now, Time horizon, const Policy& policy, const SetAside& set_aside)
      : plant_(plant),
        now_(now),
        policy_(policy),
        set_aside_(set_aside),
        pool_(plant, now, {earliest_begun(plant, now), now + horizon}),
        last_running_(pool_.states.size(), kNone),
        snapshot_{std::make_shared<KeyedProblem>(), horizon},
        problem_(snapshot_.keyed->problem) {}

  Snapshot run() {
    std::size_t operations = 0;
    for (const auto& [id, order] : plant_.orders) operations += order.spec.routing.operations.size();
    problem_.tasks.reserve(operations);
    for (const OrderState* order : orders_in_sequence()) add_order(*order);
    for (const MachineState* machine : pool_.states)
      snapshot_.keyed->machine_keys.push_back(fingerprint(machine->spec.id));
    snapshot_.keyed->now = now_;
    snapshot_.machines = std::move(pool_.states);
    snapshot_.longest_stretch_later = std::move(pool_.longest_stretch_later);
    problem_.machines = std::move(pool_.workplaces);
    if (policy_.foresight) add_foresight(plant_, problem_);
    return std::move(snapshot_);
  }

 private:
  /// What an operation, or a whole order, passes on to the work that follows it.
  struct Gate {
    Time release = 0;
    std::vector<Arc> arcs;
    std::string blocked;  ///< Why nothing may follow, if so.
    bool overdue = false;

    void join(const Gate& other) {
      release = std::max(release, other.release);
      arcs.insert(arcs.end(), other.arcs.begin(), other.arcs.end());
      if (blocked.empty()) blocked = other.blocked;
      overdue |= other.overdue;
    }
    void drop_repeated_arcs() {
      std::sort(arcs.begin(), arcs.end(),
                [](const Arc& a, const Arc& b) { return std::pair(a.task, -a.lag) < std::pair(b.task, -b.lag); });
      arcs.erase(std::unique(arcs.begin(), arcs.end(), [](const Arc& a, const Arc& b) { return a.task == b.task; }),
                 arcs.end());
    }
  };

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

  Gate entry_of(const OrderState& order) const {
    Gate entry;
    if (const auto aside = set_aside_.find(order.spec.id); aside != set_aside_.end()) entry.blocked = aside->second;
    if (order.held) entry.blocked = "the order is on hold";
    if (order.spec.release) entry.release = std::max<Time>(0, *order.spec.release - now_);
    for (const std::string& id : order.spec.after_orders) {
      const auto other = plant_.orders.find(id);
      if (other != plant_.orders.end() && other->second.cancelled) continue;
      if (const auto exit = exits_.find(id); exit != exits_.end()) {
        entry.join(exit->second);
      } else if (other != plant_.orders.end() && other->second.closed()) {
        for (const Operation& operation : other->second.spec.routing.operations)
          entry.join(after_finished(other->second, operation));
      } else {
        entry.join({.blocked = fmt::format("it waits for order {}, which {}", id,
                                           other == plant_.orders.end() ? "is not known" : "waits for it")});
      }
    }
    return entry;
  }

  void add_order(const OrderState& order) {
    const auto& operations = order.spec.routing.operations;
    Job job = job_of(order);
    const Gate entry = entry_of(order);
    const std::size_t unscheduled_before = snapshot_.unscheduled.size();
    const std::vector<Gate> begun = add_begun(order, job);
    if (order.cancelled) return;

    std::vector<int> holding;  // The begun work that still has the one workpiece.
    for (int index = 0; index < std::ssize(begun) && !job.parallel; ++index) {
      if (begun[index].release > 0 || !begun[index].blocked.empty()) holding.push_back(index);
    }
    std::vector<Gate> gates = begun;
    for (const int index : order.precedence.sorted) {
      const Operation& operation = operations[index];
      Gate gate;
      for (const int before : order.precedence.before[index]) gate.join(gates[before]);
      if (order.progress_of(operation).phase >= Phase::kRunning) {
        gates[index].join(gate);  // Skipped work keeps its place in the sequence.
      } else {
        if (gate.arcs.empty()) gate.arcs = entry.arcs;
        gate.join({entry.release, {}, entry.blocked, entry.overdue});
        for (const int other : holding) {
          if (!works_on_part_of(order, other, index)) gate.join(begun[other]);
        }
        if (order.held) gate.blocked = entry.blocked;
        gates[index] = add_task(order, operation, std::move(gate));
      }
      gates[index].drop_repeated_arcs();
    }
    job.last = problem_.size();
    if (job.last > job.first) problem_.jobs.push_back(job);
    if (followers_.contains(order.spec.id))
      note_exit(order, job, begun, snapshot_.unscheduled.size() > unscheduled_before);
  }

  void note_exit(const OrderState& order, const Job& job, const std::vector<Gate>& begun, bool incomplete) {
    Gate& exit = exits_[order.spec.id];
    if (incomplete)
      exit.blocked = fmt::format("it waits for order {}, which is {}", order.spec.id,
                                 order.held ? "on hold" : "not fully scheduled");
    for (const Gate& gate : begun) exit.join(gate);
    for (int task = job.first; task < job.last; ++task) {
      if (problem_.tasks[task].after.empty()) exit.arcs.push_back({task, problem_.tasks[task].wait_after});
      exit.overdue |= snapshot_.overdue[task];
    }
  }

  /// An order that has waited `patience` counts as due, and its weight doubles with each further such time.
  Job job_of(const OrderState& order) const {
    const Order& spec = order.spec;
    Job job{.first = problem_.size(), .weight = spec.weight, .parallel = spec.routing.parallel};
    if (spec.due) job.due = *spec.due - now_;
    if (!spec.due && spec.rush && policy_.rush) job.due = 0;
    const Moment waiting_since = std::max({order.arrived_at, spec.release.value_or(kEpoch), spec.due.value_or(kEpoch)});
    if (policy_.patience > 0 && now_ - waiting_since >= policy_.patience) {
      constexpr Time kMostDoublings = 20;
      constexpr double kLeastWeight = 0.01;
      const Time periods = (now_ - waiting_since) / policy_.patience;
      job.due = std::min<Time>(job.due, 0);
      job.weight =
          std::max(job.weight, kLeastWeight) * std::exp2(std::min(spec.due ? periods : periods - 1, kMostDoublings));
    }
    return job;
  }

  Gate after_finished(const OrderState& order, const Operation& operation) const {
    const std::optional<Moment> end = order.progress_of(operation).end;
    return {end ? std::max<Time>(0, *end + operation.wait_after - now_) : 0};
  }

  /// Accounts for the work that is done or running. By operation, it gives what each passes on.
  std::vector<Gate> add_begun(const OrderState& order, Job& job) {
    const auto& operations = order.spec.routing.operations;
    std::vector<Gate> gates(operations.size());
    if (order.progress.empty()) return gates;
    const bool runs = order.has_running_work();
    std::vector<Moment> last_piece(operations.size(), kLongAgo);  // When it is ready for the next step.
    for (const int index : order.precedence.sorted) {
      const Operation& operation = operations[index];
      const Progress& progress = order.progress_of(operation);
      Moment& ready = last_piece[index];
      for (const int before : order.precedence.before[index]) ready = std::max(ready, last_piece[before]);
      if (progress.phase == Phase::kDone) {
        gates[index] = after_finished(order, operation);
        if (progress.end) ready = *progress.end;
        if (progress.end && runs && overlaps_later_work(order, *progress.end)) ready += operation.wait_after;
      } else if (progress.phase == Phase::kRunning) {
        gates[index] = add_running(order, operation, ready, job);
        if (gates[index].blocked.empty()) ready = now_ + gates[index].release;
      } else if (runs && progress.pieces_done > 0) {
        // The search has yet to place the rest of this lot, so its earliest end stands in.
        const Task rest{.options = pool_.options(order, operation, 0)};
        if (!rest.options.empty()) ready = now_ + shortest_time(rest) + operation.wait_after;
      }
    }
    return gates;
  }

  /// Work that began only after `end` had all its pieces then, whether they had waited or not.
  static bool overlaps_later_work(const OrderState& order, Moment end) {
    return std::any_of(order.progress.begin(), order.progress.end(), [&](const auto& entry) {
      return entry.second.phase == Phase::kRunning && entry.second.start < end;
    });
  }

  Gate add_running(const OrderState& order, const Operation& operation, Moment last_piece_comes, Job& job) {
    const Progress& progress = order.progress_of(operation);
    const int machine = pool_.index_of(progress.machine);
    if (machine == kNone) {
      const std::string where = fmt::format("{}, which {}", progress.machine.empty() ? "a machine" : progress.machine,
                                            pool_.absence(progress.machine));
      snapshot_.unscheduled.push_back({order.spec.id, operation.id, "it is paused on " + where});
      return {.blocked = fmt::format("it waits for operation {}, paused on {}", operation.id, where)};
    }

    Row row =
        running_row({order, operation, *pool_.states[machine], pool_.clock_of(machine, progress), last_piece_comes},
                    now_, policy_.slide);
    const Time end = row.end - now_;
    const bool overdue = row.overdue;
    Workplace& workplace = pool_.workplaces[machine];
    if (row.end > row.start) {
      workplace.ready = std::max(workplace.ready, end);
      if (int& last = last_running_[machine]; last == kNone || runs_before(snapshot_.running[last], row)) {
        workplace.tooling = pool_.tooling(machine, order.spec.family_of(operation));
        last = static_cast<int>(snapshot_.running.size());
      }
    }
    job.busy_until = std::max(job.busy_until, end);
    problem_.busy_until = std::max(problem_.busy_until, end);
    snapshot_.running.push_back(std::move(row));
    return {.release = end + operation.wait_after, .overdue = overdue};
  }

  Gate add_task(const OrderState& order, const Operation& operation, Gate gate) {
    std::vector<Option> options = pool_.options(order, operation, gate.release);
    if (options.empty() && !order.held) gate.blocked = pool_.why_none(order, operation);
    if (pieces_received(order, operation) == 0)
      gate.blocked = "no pieces are left for it; cancel the order, or reopen a step";
    if (!gate.blocked.empty()) {
      snapshot_.unscheduled.push_back({order.spec.id, operation.id, gate.blocked});
      return {.blocked = options.empty() ? fmt::format("it follows operation {}, which is unscheduled", operation.id)
                                         : gate.blocked};
    }
    const int id = problem_.size();
    Task& task = problem_.tasks.emplace_back(Task{.job = static_cast<int>(problem_.jobs.size()),
                                                  .family = pool_.family(order.spec.family_of(operation)),
                                                  .release = gate.release,
                                                  .wait_after = operation.wait_after,
                                                  .no_pause = operation.no_pause,
                                                  .options = std::move(options)});
    const Progress& progress = order.progress_of(operation);
    if (progress.phase == Phase::kSetup) {
      const Moment set_up = pool_.clock_of(task.options[0].machine, progress)
                                .after_working(progress.setup_start.value_or(now_), progress.setup + progress.stopped);
      task.release = std::max(task.release, set_up - now_);
    } else if (progress.pin && progress.pin->start) {
      task.pinned_start = *progress.pin->start - now_;
      task.release = std::max(task.release, task.pinned_start);
    }
    gate.drop_repeated_arcs();
    for (const Arc& arc : gate.arcs) problem_.add_arc(arc.task, id, arc.lag);
    snapshot_.sources.push_back({&order, &operation});
    snapshot_.keyed->task_keys.push_back(operation_key(order.spec.id, operation.id));
    snapshot_.overdue.push_back(gate.overdue);
    return {.arcs = {{id, operation.wait_after}}, .overdue = gate.overdue};
  }

  const Plant& plant_;
  Moment now_;
  const Policy& policy_;
  const SetAside& set_aside_;
  MachinePool pool_;
  std::vector<int> last_running_;  ///< By machine: the running row that started last, which sets the family.
  Snapshot snapshot_;
  Problem& problem_;
  std::map<std::string_view, std::vector<const OrderState*>> followers_;
  std::map<std::string_view, Gate> exits_;
};

}  // namespace

Snapshot take_snapshot(const Plant& plant, Moment now, Time horizon, const Policy& policy, const SetAside& set_aside) {
  return Compiler(plant, now, horizon, policy, set_aside).run();
}

}  // namespace batsched

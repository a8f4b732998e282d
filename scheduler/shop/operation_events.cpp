#include <fmt/format.h>

#include "scheduler/model/input_error.h"
#include "scheduler/shop/handling.h"

namespace batsched {

/// The machine that the event names; else where the operation is, or was planned, or could run.
std::string Handling::machine_for(const Subject& subject) const {
  if (!event_.machine.empty()) return event_.machine;
  if (!subject.progress.machine.empty()) return subject.progress.machine;
  if (subject.progress.pin) return subject.progress.pin->machine;
  for (const Row& row : plan_.rows) {
    if (row.order == event_.order && row.operation == subject.operation.id) return row.machine;
  }
  std::string able;
  for (const auto& [id, machine] : plant_.machines) {
    if (machine.removed || !time_on(subject.order.spec, subject.operation, machine.spec)) continue;
    if (!machine.down) return id;
    if (able.empty()) able = id;
  }
  return able.empty() && !subject.operation.machines.empty() ? subject.operation.machines[0].machine : able;
}

void Handling::warn_of_irregular_start(const Subject& subject, const std::string& machine_id) {
  if (subject.order.status() != OrderStatus::kOpen)
    warn(fmt::format("the order is {}", name_of(subject.order.status())));
  const MachineState* machine = plant_.machine(machine_id);
  if (machine == nullptr) return warn("machine: it is not in the shop, so the operation stands as unscheduled");
  if (machine->down) warn(fmt::format("machine: {} is down; the work counts as paused until machine.up", machine_id));
  if (!time_on(subject.order.spec, subject.operation, machine->spec)) {
    warn(fmt::format("machine: {} is not among the operation's machines", machine_id));
  }
  // The plan may be some events old, so each row is held against the floor's latest word.
  std::optional<std::string> ahead;
  for (const Row& row : plan_.rows) {
    if (row.order == event_.order && row.operation == subject.operation.id) {
      if (row.machine != machine_id) return warn(fmt::format("machine: it was planned on {}", row.machine));
      if (ahead) warn(fmt::format("out of turn: {} was planned before it on {}", *ahead, machine_id));
      return;
    }
    if (ahead || row.machine != machine_id || machine->spec.unlimited || row.start == row.end) continue;
    const auto other = plant_.orders.find(row.order);
    if (other == plant_.orders.end() || other->second.status() != OrderStatus::kOpen) continue;
    const auto news = other->second.progress.find(row.operation);
    if (news == other->second.progress.end() || news->second.phase == Phase::kQueued)
      ahead = row.order + '/' + row.operation;
  }
}

void Handling::warn_if_busy(const Subject& subject, const std::string& machine_id) {
  const MachineState* machine = plant_.machine(machine_id);
  if (machine == nullptr || machine->spec.unlimited) return;
  for (const auto& [order_id, order] : plant_.orders) {
    for (const auto& [operation_id, other] : order.progress) {
      if (other.phase != Phase::kRunning || other.machine != machine_id || &other == &subject.progress) continue;
      return warn(fmt::format("machine: {} is still busy with {}/{}", machine_id, order_id, operation_id));
    }
  }
}

void Handling::settle_skipped(const Subject& subject) {
  OrderState& order = subject.order;
  std::vector<bool> earlier(order.precedence.sorted.size());
  earlier[subject.index] = true;
  std::vector<std::string> skipped;
  for (auto at = order.precedence.sorted.rbegin(); at != order.precedence.sorted.rend(); ++at) {
    if (!earlier[*at]) continue;
    for (const int before : order.precedence.before[*at]) earlier[before] = true;
    const Operation& operation = order.spec.routing.operations[*at];
    if (*at == subject.index || order.progress_of(operation).phase == Phase::kDone) continue;
    skipped.insert(skipped.begin(), operation.id);
    if (!shop_.rules_.skipped_count_as_done) continue;
    Progress& progress = order.progress[operation.id];
    progress.skipped = progress.phase != Phase::kRunning;
    if (!progress.skipped) progress.end = std::max(when_, progress.start.value_or(when_));
    progress.phase = Phase::kDone;
  }
  if (skipped.empty()) return;
  warn(fmt::format("out of turn: '{}' should have been finished first, and {}", fmt::join(skipped, "', '"),
                   shop_.rules_.skipped_count_as_done ? "is counted as done" : "stays in the plan"));
}

void Handling::note_family(const Subject& subject, const std::string& machine_id) {
  if (plant_.machine(machine_id) == nullptr) return;
  MachineState& machine = plant_.machines.at(machine_id);
  if (is_older_than(machine.family_stamp) || time_on(subject.order.spec, subject.operation, machine.spec) == 0) return;
  const std::string& family = subject.order.spec.family_of(subject.operation);
  if (machine.family == family && !stamp_.reported) return;
  machine.family = family;
  machine.family_stamp = stamp_;
  shop_.changes_.machines.insert(machine_id);
}

/// Only an event with a time of its own, and a newer one, can undo a later phase: any other may be a repeat.
bool Handling::may_go_back(const Progress& progress) const {
  return stamp_.reported && stamp_.at > progress.phase_stamp.at;
}

void Handling::begin_operation(Phase phase) {
  const Subject subject = known_operation();
  Progress& progress = subject.progress;
  if (progress.phase > phase && !may_go_back(progress)) {
    if (progress.phase != Phase::kDone) return;
    if (phase == Phase::kRunning && !progress.start && stamp_.reported) {
      // Its finish overtook it; the history still wants it.
      progress.start = std::min(when_, progress.end.value_or(when_));
      if (!event_.machine.empty()) progress.machine = event_.machine;
      return;
    }
    return warn("the operation is finished and stays so; operation.reopen undoes that");
  }
  if (!claim(progress.phase_stamp)) return;
  const std::string machine = machine_for(subject);
  if (progress.phase == phase && progress.machine == machine) return;
  if (progress.phase == Phase::kDone) warn("the operation was finished before; this counts as rework");
  if (progress.phase > phase) requeue(subject.order, progress, progress.phase == Phase::kDone);
  warn_of_irregular_start(subject, machine);
  warn_if_busy(subject, machine);
  if (progress.machine != machine) {
    progress.setup_start.reset();
    progress.setup = 0;
  }
  progress.phase = phase;
  progress.machine = machine;
  if (phase == Phase::kSetup) {
    const MachineState* state = plant_.machine(machine);
    progress.setup_start = when_;
    progress.setup =
        state == nullptr ? 0 : state->spec.setup_time(state->family, subject.order.spec.family_of(subject.operation));
    progress.start.reset();
  } else {
    progress.start = when_;
    settle_skipped(subject);
  }
  note_family(subject, machine);
  changed();
}

void Handling::finish_operation() {
  const Subject subject = known_operation();
  Progress& progress = subject.progress;
  // A start that was only stamped on arrival does not outrank a finish that is dated back.
  const bool began_unstamped =
      progress.phase != Phase::kQueued && progress.phase != Phase::kDone && !progress.phase_stamp.reported;
  if (began_unstamped) progress.phase_stamp = {};
  if (!claim(progress.phase_stamp) || (progress.phase == Phase::kDone && !progress.skipped)) return;
  const bool started = progress.phase == Phase::kRunning;
  if (!started) warn("the operation was finished without a start");
  progress.machine = machine_for(subject);
  progress.phase = Phase::kDone;
  progress.skipped = false;
  progress.end = when_;
  if (progress.start > progress.end) progress.start = progress.end;
  if (!started) {
    settle_skipped(subject);
    note_family(subject, progress.machine);
  }
  changed();
}

void Handling::count_progress() {
  const Subject subject = known_operation();
  Progress& progress = subject.progress;
  if (progress.phase == Phase::kDone) return warn("the operation is finished and stays so");
  if (!claim(progress.count_stamp)) return;
  if (progress.phase != Phase::kRunning) warn("the operation is not running");
  if (event_.done > subject.order.spec.quantity) warn("done: it is more than the order's quantity");
  const double done = event_.done.value_or(progress.pieces_done);
  // The same time left, said again much later, is news; said again at once, it is a repeat.
  const bool same_time =
      progress.remaining == event_.remaining && (!event_.remaining || when_ - progress.counted_at < kMinute);
  if (done == progress.pieces_done && same_time) return;
  progress.pieces_done = done;
  progress.remaining = event_.remaining;
  progress.counted_at = when_;
  changed();
}

void Handling::requeue(OrderState& order, Progress& progress, bool from_scratch) {
  Progress queued;
  queued.pin = progress.pin;
  queued.pin_stamp = progress.pin_stamp;
  queued.phase_stamp = progress.phase_stamp;
  queued.count_stamp = from_scratch ? stamp_ : progress.count_stamp;
  queued.pieces_done = from_scratch ? 0 : progress.pieces_done;
  progress = std::move(queued);
  order.placed_at = event_.received;
  shop_.recall_awaited_orders(order.spec);
  changed();
}

void Handling::abort_operation() {
  const Subject subject = known_operation();
  Progress& progress = subject.progress;
  if (progress.phase == Phase::kDone && !may_go_back(progress)) {
    return warn("the operation is finished and stays so; operation.reopen undoes that");
  }
  if (!claim(progress.phase_stamp) || progress.phase == Phase::kQueued) return;
  if (event_.done) progress.pieces_done = *event_.done;
  requeue(subject.order, progress, false);
}

void Handling::reopen_operation() {
  const Subject subject = known_operation();
  Progress& progress = subject.progress;
  if (progress.phase != Phase::kDone && progress.phase != Phase::kQueued && !may_go_back(progress)) return;
  if (claim(progress.phase_stamp) && progress.phase != Phase::kQueued) requeue(subject.order, progress, true);
}

void Handling::pin_operation() {
  const Subject subject = known_operation();
  Progress& progress = subject.progress;
  const MachineState* machine = plant_.machine(event_.machine);
  if (machine == nullptr) throw NotYetKnown{"machine", event_.machine};
  if (!time_on(subject.order.spec, subject.operation, machine->spec)) {
    throw InputError("machine", fmt::format("the pin cannot hold: the operation cannot run on {}", event_.machine));
  }
  if (!claim(progress.pin_stamp)) return;
  if (progress.phase != Phase::kQueued) warn("the pin cannot hold: the operation has begun");
  if (!machine->plannable(event_.received)) warn(fmt::format("the pin cannot hold while {} is down", event_.machine));
  if (event_.start && *event_.start < std::max(event_.received, subject.order.spec.release.value_or(0))) {
    warn("start: the pin cannot hold: that is in the past, or before the order's release");
  }
  const Pin pin{event_.machine, event_.start};
  if (std::exchange(progress.pin, pin) == pin) return;
  subject.order.placed_at = event_.received;
  changed();
}

void Handling::unpin_operation() {
  Progress& progress = known_operation().progress;
  if (claim(progress.pin_stamp) && std::exchange(progress.pin, std::nullopt)) changed();
}

}  // namespace batsched

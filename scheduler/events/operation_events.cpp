#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/needs.h"
#include "scheduler/model/pieces.h"

namespace batsched {
namespace {

constexpr const char* kStaysFinished = "the operation is finished and stays so; operation.reopen undoes that";

}  // namespace

/// The machine that the event names; else where the operation is, or was planned, or could run.
std::string Handling::machine_for(const Subject& subject) const {
  if (!machine_.empty()) return machine_;
  if (!subject.progress.machine.empty()) return subject.progress.machine;
  if (subject.progress.pin) return subject.progress.pin->machine;
  for (const Row& row : plan_.rows) {
    if (row.order == subject.order.spec.id && row.operation == subject.operation.id) return row.machine;
  }
  std::string able;
  for (const auto& [id, machine] : plant_.machines) {
    if (machine.removed || !time_on(subject.order.spec, subject.operation, machine.spec)) continue;
    if (!machine.down) return id;
    if (able.empty()) able = id;
  }
  return able.empty() && !subject.operation.machines.empty() ? subject.operation.machines[0].machine : able;
}

/// Only an event with a time of its own, and a newer one, can undo a later phase: any other may be a repeat.
bool Handling::may_go_back(const Progress& progress) const {
  return stamp_.reported && stamp_.at > progress.phase_stamp.at && !waited_past(progress.phase_stamp);
}

void Handling::begin_operation(Phase phase) {
  const Subject subject = known_operation();
  Progress& progress = subject.progress;
  if (phase == Phase::kRunning && note_late_start(subject)) return;
  if (progress.phase > phase && !may_go_back(progress)) {
    if (progress.phase == Phase::kDone) return warn(kStaysFinished);
    if (machine_for(subject) != progress.machine)
      return warn(fmt::format("machine: it is running on {} and stays there; a start would move it", progress.machine));
    if (stamp_.reported && !progress.setup_start && when_ <= progress.start) progress.setup_start = when_;
    return;
  }
  if (!claim(progress.phase_stamp)) return;
  const std::string machine = machine_for(subject);
  if (progress.phase == phase && progress.machine == machine) return change_holds(subject);
  leave_machine(subject, machine);
  warn_of_irregular_start(subject, machine);
  take_over_machine(subject, machine);
  progress.machine = machine;
  if (phase == Phase::kSetup) {
    begin_setup(subject);
  } else {
    book_pieces_before_start(subject);
    if (const MachineState* state = plant_.machine(machine); state != nullptr && progress.phase != Phase::kSetup)
      progress.unreported_setup = setup_needed(*state, subject.order.spec, subject.operation);
    progress.start = when_;
    progress.stopped = progress.stopped_since_count = 0;
    progress.off_shift.clear();
    progress.begun_at = std::min(when_, progress.begun_at.value_or(when_));
    settle_skipped(subject);
  }
  take_holds(subject, phase == Phase::kSetup ? During::kSetup : During::kWork);
  progress.phase = phase;
  recount(subject);
  run_on_if_closed(subject, when_);
  note_family(subject);
  changed();
}

/// A start that the end of its run has overtaken changes no plan, but the history still wants it.
bool Handling::note_late_start(const Subject& subject) {
  Progress& progress = subject.progress;
  if (!stamp_.reported || may_go_back(progress)) return false;
  const Run last = progress.last_run.value_or(Run());
  if (progress.phase == Phase::kQueued && is_older_than(progress.phase_stamp) && when_ > last.end &&
      when_ < progress.phase_stamp.at) {
    progress.machine = machine_for(subject);
    progress.start = when_;
    run_log_of(subject).close(progress.phase_stamp.at);
    requeue(subject, Keep::kAll);
    return true;
  }
  if (!progress.last_run || last.start || when_ < last.earliest_start) return false;
  if (progress.phase == Phase::kDone) {
    progress.start = std::min(when_, last.end);
    if (!machine_.empty()) progress.machine = machine_;
    run_on_if_closed(subject, when_);
  } else if (when_ >= last.end) {
    return false;
  }
  run_log_of(subject).complete_start(when_, machine_);
  return true;
}

/// Ends what the operation was doing, as it begins anew on `next_machine`.
void Handling::leave_machine(const Subject& subject, const std::string& next_machine) {
  const Progress& progress = subject.progress;
  if (progress.phase == Phase::kDone) {
    if (!progress.skipped) warn("the operation was finished before; this counts as rework");
    requeue(subject, progress.skipped ? Keep::kAll : Keep::kScrap);
  } else if (progress.phase == Phase::kRunning) {
    warn(fmt::format("machine: it was running on {}; that run ends, and the rest goes on at {}", progress.machine,
                     next_machine));
    run_log_of(subject).close(when_);
    requeue(subject, Keep::kAll);
  } else if (progress.phase == Phase::kSetup && progress.machine != next_machine) {
    drop_setup(subject);
  }
}

void Handling::finish_operation() {
  const Subject subject = known_operation();
  Progress& progress = subject.progress;
  // A start that was only stamped on arrival does not outrank a finish that is dated back.
  if (progress.is_on_machine() && !progress.phase_stamp.reported && !waited_past(progress.phase_stamp))
    progress.phase_stamp = {};
  if (!claim(progress.phase_stamp)) return;
  if (progress.phase == Phase::kDone && !progress.skipped) {
    count_at_finish(subject);
    return run_log_of(subject).square();
  }
  const bool started = progress.phase == Phase::kRunning;
  const std::string machine = machine_for(subject);
  if (!started) warn("the operation was finished without a start");
  if (started && machine != progress.machine) warn(fmt::format("machine: it was running on {}", progress.machine));
  if (progress.phase == Phase::kSetup) leave_machine(subject, machine);
  progress.machine = machine;
  progress.phase = Phase::kDone;
  if (!started) progress.holds.clear();
  progress.skipped = false;
  progress.end = when_;
  if (progress.start > progress.end) progress.start = progress.end;
  progress.begun_at = progress.begun_at.value_or(when_);
  recount(subject);
  count_at_finish(subject);
  run_log_of(subject).close(when_);
  if (!started) {
    settle_skipped(subject);
    note_family(subject);
  }
  changed();
}

void Handling::abort_operation() {
  const Subject subject = known_operation();
  Progress& progress = subject.progress;
  if (progress.phase == Phase::kDone && !may_go_back(progress)) return warn(kStaysFinished);
  if (is_older_than(progress.phase_stamp)) return note_late_abort(subject);
  progress.phase_stamp = stamp_;
  const Phase phase = progress.phase;
  if (phase == Phase::kDone) requeue(subject, Keep::kAll);
  if (phase == Phase::kSetup) drop_setup(subject);
  count_at_end(subject);
  if (phase == Phase::kRunning) {
    run_log_of(subject).close(when_);
    requeue(subject, Keep::kAll);
  } else if (phase == Phase::kDone || (progress.last_run && !progress.last_run->finished && !stamp_.reported)) {
    run_log_of(subject).square();
  } else if (progress.pieces() != progress.booked) {
    progress.machine = machine_for(subject);
    run_log_of(subject).close(when_);
    progress.machine.clear();
  }
  if (pieces_left(subject.order, subject.operation) == 0)
    warn("no pieces are left to make; the operation stays open until it is finished");
}

/// A later start has overtaken it. Its counts may still be news, and it ends the run that the first start began.
void Handling::note_late_abort(const Subject& subject) {
  Progress& progress = subject.progress;
  const Moment restart = std::min(progress.phase_stamp.at, event_.received);
  const bool splits_run = progress.phase == Phase::kRunning && progress.start < when_ && when_ < restart;
  const bool counted_since = progress.counted_at > when_;
  count_at_end(subject);
  // The totals may hold pieces of the later run already.
  const Pieces totals = progress.pieces();
  const auto share = [](double said, double booked, double total) { return std::min(std::max(said, booked), total); };
  const Pieces at_abort{
      share(event_.done.value_or(splits_run && !counted_since ? totals.done : 0), progress.booked.done, totals.done),
      share(event_.scrap.value_or(splits_run ? totals.scrap : 0), progress.booked.scrap, totals.scrap)};
  if (!splits_run) {
    if (progress.last_run) run_log_of(subject).correct(at_abort - progress.booked);
    claim(progress.phase_stamp);
    return;
  }
  run_log_of(subject).close(when_, at_abort);
  if (!counted_since) progress.scrap_at_count = totals.scrap;
  progress.setup_start.reset();
  progress.setup = progress.unreported_setup = progress.stopped = 0;
  progress.start = restart;
  changed();
}

void Handling::reopen_operation() {
  const Subject subject = known_operation();
  Progress& progress = subject.progress;
  if (progress.is_on_machine() && !may_go_back(progress)) return;
  if (!claim(progress.phase_stamp) || progress.phase == Phase::kQueued) return;
  if (progress.phase == Phase::kSetup) drop_setup(subject);
  if (progress.phase == Phase::kRunning) run_log_of(subject).close(when_);
  requeue(subject, Keep::kNothing);
  // For rework of a part of the lot, the event says what stands.
  count_at_end(subject);
  progress.booked = progress.pieces();
}

void Handling::requeue(const Subject& subject, Keep keep) {
  touch(subject.order);
  const Progress old = std::exchange(subject.progress, {});
  Progress& queued = subject.progress;
  queued.pin = old.pin;
  queued.pin_stamp = old.pin_stamp;
  queued.phase_stamp = old.phase_stamp;
  queued.last_run = old.last_run;
  queued.count_stamp = keep == Keep::kAll ? old.count_stamp : stamp_;
  queued.scrap_stamp = keep != Keep::kNothing ? old.scrap_stamp : stamp_;
  if (keep != Keep::kNothing) {
    queued.scrap = queued.scrap_at_count = old.scrap;
    queued.booked.scrap = old.booked.scrap;
    queued.begun_at = old.begun_at;
  }
  if (keep == Keep::kAll) {
    queued.pieces_done = old.pieces_done;
    queued.booked.done = old.booked.done;
  }
  OrderState& order = subject.order;
  recount(subject);
  order.placed_at = event_.received;
  shop_.recall_awaited_orders(order.spec);
  changed();
}

}  // namespace batsched

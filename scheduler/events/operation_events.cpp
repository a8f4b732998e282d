#include <fmt/format.h>

#include "scheduler/events/handlers.h"
#include "scheduler/events/holds.h"
#include "scheduler/events/irregular_work.h"
#include "scheduler/events/piece_counts.h"
#include "scheduler/events/setups.h"
#include "scheduler/model/pieces.h"

namespace batsched {
namespace {

constexpr const char* kStaysFinished = "the operation is finished and stays so; operation.reopen undoes that";

/// The machine that the event names; else where the operation is, or was planned, or could run.
std::string machine_for(EventContext& ctx, const OperationEdit& subject) {
  if (!subject.named_machine.empty()) return subject.named_machine;
  if (!subject.progress.machine.empty()) return subject.progress.machine;
  if (subject.progress.pin) return subject.progress.pin->machine;
  for (const Row& row : ctx.plan.rows) {
    if (row.order == subject.order.spec.id && row.operation == subject.operation.id) return row.machine;
  }
  std::string able;
  for (const auto& [id, machine] : ctx.plant.machines) {
    if (machine.removed || !time_on(subject.order.spec, subject.operation, machine.spec)) continue;
    if (!machine.down) return id;
    if (able.empty()) able = id;
  }
  return able.empty() && !subject.operation.machines.empty() ? subject.operation.machines[0].machine : able;
}

/// Only an event with a time of its own, and a newer one, can undo a later phase: any other may be a repeat.
bool may_go_back(EventContext& ctx, const Progress& progress) {
  return ctx.stamp.reported && ctx.stamp.at > progress.phase_stamp.at && !ctx.waited_past(progress.phase_stamp);
}

/// A start that the end of its run has overtaken changes no plan, but the history still wants it.
bool note_late_start(EventContext& ctx, const OperationEdit& subject) {
  Progress& progress = subject.progress;
  if (!ctx.stamp.reported || may_go_back(ctx, progress)) return false;
  const Run last = progress.last_run.value_or(Run());
  if (progress.phase == Phase::kQueued && ctx.is_older_than(progress.phase_stamp) && ctx.when > last.end &&
      ctx.when < progress.phase_stamp.at) {
    progress.machine = machine_for(ctx, subject);
    progress.start = ctx.when;
    ctx.run_log(subject).close(progress.phase_stamp.at);
    requeue(ctx, subject, Keep::kAll);
    return true;
  }
  if (!progress.last_run || last.start || ctx.when < last.earliest_start) return false;
  if (progress.phase == Phase::kDone) {
    progress.start = std::min(ctx.when, last.end);
    if (!subject.named_machine.empty()) progress.machine = subject.named_machine;
    run_on_if_closed(ctx, subject, ctx.when);
  } else if (ctx.when >= last.end) {
    return false;
  }
  ctx.run_log(subject).complete_start(ctx.when, subject.named_machine);
  return true;
}

/// Ends what the operation was doing, as it begins anew on `next_machine`.
void leave_machine(EventContext& ctx, const OperationEdit& subject, const std::string& next_machine) {
  const Progress& progress = subject.progress;
  if (progress.phase == Phase::kDone) {
    if (!progress.skipped) ctx.warn("the operation was finished before; this counts as rework");
    requeue(ctx, subject, progress.skipped ? Keep::kAll : Keep::kScrap);
  } else if (progress.phase == Phase::kRunning) {
    ctx.warn(fmt::format("machine: it was running on {}; that run ends, and the rest goes on at {}", progress.machine,
                         next_machine));
    ctx.run_log(subject).close(ctx.when);
    requeue(ctx, subject, Keep::kAll);
  } else if (progress.phase == Phase::kSetup && progress.machine != next_machine) {
    drop_setup(ctx, subject);
  }
}

/// A later start has overtaken it. Its counts may still be news, and it ends the run that the first start began.
void note_late_abort(EventContext& ctx, const OperationEdit& subject, const ReportedTotals& said) {
  Progress& progress = subject.progress;
  const Moment restart = std::min(progress.phase_stamp.at, ctx.event.received);
  const bool splits_run = progress.phase == Phase::kRunning && progress.start < ctx.when && ctx.when < restart;
  const bool counted_since = progress.counted_at > ctx.when;
  count_at_end(ctx, subject, said);
  // The totals may hold pieces of the later run already.
  const Pieces totals = progress.pieces();
  const auto share = [](double said, double booked, double total) { return std::min(std::max(said, booked), total); };
  const Pieces at_abort{
      share(said.done.value_or(splits_run && !counted_since ? totals.done : 0), progress.booked.done, totals.done),
      share(said.scrap.value_or(splits_run ? totals.scrap : 0), progress.booked.scrap, totals.scrap)};
  if (!splits_run) {
    if (progress.last_run) ctx.run_log(subject).correct(at_abort - progress.booked);
    ctx.claim(progress.phase_stamp);
    return;
  }
  ctx.run_log(subject).close(ctx.when, at_abort);
  if (!counted_since) progress.scrap_at_count = totals.scrap;
  progress.setup_start.reset();
  progress.setup = progress.unreported_setup = progress.stopped = 0;
  progress.start = restart;
  ctx.changed();
}

/// A setup, or a start, which has the same fields but for `remaining`.
void begin_operation(EventContext& ctx, const event::Setup& report, Phase phase) {
  const OperationEdit subject = known_operation(ctx, report.on);
  Progress& progress = subject.progress;
  if (phase == Phase::kRunning && note_late_start(ctx, subject)) return;
  if (progress.phase > phase && !may_go_back(ctx, progress)) {
    if (progress.phase == Phase::kDone) return ctx.warn(kStaysFinished);
    if (machine_for(ctx, subject) != progress.machine)
      return ctx.warn(
          fmt::format("machine: it is running on {} and stays there; a start would move it", progress.machine));
    if (ctx.stamp.reported && !progress.setup_start && ctx.when <= progress.start) progress.setup_start = ctx.when;
    return;
  }
  if (!ctx.claim(progress.phase_stamp)) return;
  const std::string machine = machine_for(ctx, subject);
  if (progress.phase == phase && progress.machine == machine) return change_holds(ctx, subject, report.resources);
  leave_machine(ctx, subject, machine);
  warn_of_irregular_start(ctx, subject, machine);
  take_over_machine(ctx, subject, machine);
  progress.machine = machine;
  if (phase == Phase::kSetup) {
    begin_setup(ctx, subject, report.remaining);
  } else {
    book_pieces_before_start(ctx, subject);
    if (const MachineState* state = ctx.plant.machine(machine); state != nullptr && progress.phase != Phase::kSetup)
      progress.unreported_setup = setup_needed(*state, subject.order.spec, subject.operation);
    progress.start = ctx.when;
    progress.stopped = progress.stopped_since_count = 0;
    progress.off_shift.clear();
    progress.begun_at = std::min(ctx.when, progress.begun_at.value_or(ctx.when));
    settle_skipped(ctx, subject);
  }
  take_holds(ctx, subject, phase == Phase::kSetup ? During::kSetup : During::kWork, report.resources);
  progress.phase = phase;
  recount(ctx, subject);
  run_on_if_closed(ctx, subject, ctx.when);
  note_family(ctx, subject);
  ctx.changed();
}

}  // namespace

void handle(EventContext& ctx, const event::Setup& setup) { begin_operation(ctx, setup, Phase::kSetup); }

void handle(EventContext& ctx, const event::Start& start) {
  begin_operation(ctx, {start.on, start.resources}, Phase::kRunning);
}

void handle(EventContext& ctx, const event::Finish& finish) {
  const OperationEdit subject = known_operation(ctx, finish.on);
  Progress& progress = subject.progress;
  // A start that was only stamped on arrival does not outrank a finish that is dated back.
  if (progress.is_on_machine() && !progress.phase_stamp.reported && !ctx.waited_past(progress.phase_stamp))
    progress.phase_stamp = {};
  if (!ctx.claim(progress.phase_stamp)) return;
  if (progress.is_reported_done()) {
    count_at_finish(ctx, subject, {finish.done, finish.scrap});
    return ctx.run_log(subject).square();
  }
  const bool started = progress.phase == Phase::kRunning || (progress.skipped && progress.start);
  const std::string machine = machine_for(ctx, subject);
  if (!started) ctx.warn("the operation was finished without a start");
  if (started && machine != progress.machine) ctx.warn(fmt::format("machine: it was running on {}", progress.machine));
  if (progress.phase == Phase::kSetup) leave_machine(ctx, subject, machine);
  progress.machine = machine;
  progress.phase = Phase::kDone;
  if (!started) progress.holds.clear();
  progress.skipped = progress.closed_with_order = false;
  progress.end = ctx.when;
  if (progress.start > progress.end) progress.start = progress.end;
  progress.begun_at = progress.begun_at.value_or(ctx.when);
  recount(ctx, subject);
  count_at_finish(ctx, subject, {finish.done, finish.scrap});
  ctx.run_log(subject).close(ctx.when);
  if (!started) {
    settle_skipped(ctx, subject);
    note_family(ctx, subject);
  }
  ctx.changed();
}

void handle(EventContext& ctx, const event::Abort& abort) {
  const OperationEdit subject = known_operation(ctx, abort.on);
  Progress& progress = subject.progress;
  if (progress.phase == Phase::kDone && !may_go_back(ctx, progress)) return ctx.warn(kStaysFinished);
  if (ctx.is_older_than(progress.phase_stamp)) return note_late_abort(ctx, subject, {abort.done, abort.scrap});
  progress.phase_stamp = ctx.stamp;
  const Phase phase = progress.phase;
  if (phase == Phase::kDone) requeue(ctx, subject, Keep::kAll);
  if (phase == Phase::kSetup) drop_setup(ctx, subject);
  count_at_end(ctx, subject, {abort.done, abort.scrap});
  if (phase == Phase::kRunning) {
    ctx.run_log(subject).close(ctx.when);
    requeue(ctx, subject, Keep::kAll);
  } else if (phase == Phase::kDone || (progress.last_run && !progress.last_run->finished && !ctx.stamp.reported)) {
    ctx.run_log(subject).square();
  } else if (progress.pieces() != progress.booked) {
    progress.machine = machine_for(ctx, subject);
    ctx.run_log(subject).close(ctx.when);
    progress.machine.clear();
  }
  if (pieces_left(subject.order, subject.operation) == 0)
    ctx.warn("no pieces are left to make; the operation stays open until it is finished");
}

void handle(EventContext& ctx, const event::Reopen& reopen) {
  const OperationEdit subject = known_operation(ctx, reopen.on);
  Progress& progress = subject.progress;
  if (progress.is_on_machine() && !may_go_back(ctx, progress)) return;
  if (!ctx.claim(progress.phase_stamp) || progress.phase == Phase::kQueued) return;
  if (progress.phase == Phase::kSetup) drop_setup(ctx, subject);
  if (progress.phase == Phase::kRunning) ctx.run_log(subject).close(ctx.when);
  requeue(ctx, subject, Keep::kNothing);
  // For rework of a part of the lot, the event says what stands.
  count_at_end(ctx, subject, {reopen.done, reopen.scrap});
  progress.booked = progress.pieces();
}

}  // namespace batsched

#include "scheduler/events/piece_counts.h"

#include <fmt/format.h>

#include "scheduler/events/handlers.h"
#include "scheduler/events/holds.h"
#include "scheduler/events/irregular_work.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/pieces.h"

namespace batsched {
namespace {

std::optional<double> newer(EventContext& ctx, std::optional<double> count, Stamp& last) {
  return count && ctx.claim(last) ? count : std::nullopt;
}

/// Whether that changed them.
bool set_totals(EventContext& ctx, const OperationEdit& subject, std::optional<double> done,
                std::optional<double> scrap) {
  OrderState& order = subject.order;
  Progress& progress = subject.progress;
  const Pieces old = progress.pieces();
  const Pieces totals{done.value_or(old.done), scrap.value_or(old.scrap)};
  if (totals == old) return false;
  if (totals.done < old.done)
    ctx.warn(fmt::format("done: it fell from {} to {}; it must be the operation's total over all runs", old.done,
                         totals.done));
  if (totals.scrap < old.scrap)
    ctx.warn(fmt::format("scrap: it fell from {} to {}; it must be the operation's total over all runs", old.scrap,
                         totals.scrap));
  progress.pieces_done = totals.done;
  progress.scrap = totals.scrap;
  progress.begun_at = progress.begun_at.value_or(ctx.when);
  recount(ctx, subject);
  const double received = pieces_received(order, subject.operation);
  if (totals.both() > received) {
    ctx.warn(fmt::format(
        "{}: with {} good and {} scrapped it is more than {}", done ? "done" : "scrap", totals.done, totals.scrap,
        received == order.spec.quantity ? "the order's quantity" : fmt::format("the {} that reach it", received)));
  }
  ctx.changed();
  return true;
}

/// The total that a progress report comes to. As with good pieces, a newer total holds an addition already.
std::optional<double> reported_scrap(EventContext& ctx, const event::Count& count, Progress& progress) {
  if (!count.add_scrap) return newer(ctx, count.scrap, progress.scrap_stamp);
  if (!ctx.is_latest(progress.scrap_stamp)) return std::nullopt;
  return std::min(limits::kQuantity, add_pieces(progress.scrap, *count.add_scrap));
}

}  // namespace

void recount(EventContext& ctx, const OperationEdit& subject) {
  OrderState& order = subject.order;
  const Yield before = std::exchange(order.yield, yield_of(order));
  if (order.yield == before) return;
  // Later steps whose finish came first were booked with the pieces that they were thought to get.
  for (int index = 0; index < std::ssize(order.spec.routing.operations); ++index) {
    const Operation& other = order.spec.routing.operations[index];
    const auto was = before.received.find(other.id);
    const double received = was == before.received.end() ? order.spec.quantity : was->second;
    if (index != subject.index && order.progress_of(other).end && pieces_received(order, other) != received)
      ctx.run_log(edit_operation(order, index)).square();
  }
}

void handle(EventContext& ctx, const event::Count& count) {
  const OperationEdit subject = known_operation(ctx, count.on);
  Progress& progress = subject.progress;
  if (progress.phase == Phase::kDone) {
    // Counters are cleared after a finish, so only scrap that dates from before it is believed.
    if (!(count.scrap || count.add_scrap) || !ctx.stamp.reported || !progress.end || ctx.when > *progress.end)
      return ctx.warn("the operation is finished and stays so");
    set_totals(ctx, subject, std::nullopt, reported_scrap(ctx, count, progress));
    return ctx.run_log(subject).square();
  }

  // Additions count in any sequence, unless a newer total holds them already.
  Stamp last = progress.count_stamp;
  if (!count.add && progress.counted_at > last.at && ctx.stamp.reported) last = {progress.counted_at, false, last.seq};
  const bool says_how_far = (count.done || count.add || count.remaining) && ctx.claim(last);
  if (says_how_far && count.done) progress.count_stamp = ctx.stamp;
  const std::optional<double> scrap = reported_scrap(ctx, count, progress);
  if (!says_how_far && !scrap) return;
  if (progress.phase != Phase::kRunning) ctx.warn("the operation is not running");
  const Pieces before = progress.pieces();
  const auto done = count.add ? std::min(limits::kQuantity, add_pieces(before.done, *count.add)) : count.done;
  const bool counted = set_totals(ctx, subject, says_how_far ? done : std::nullopt, scrap);

  const Pieces gained = progress.pieces() - before;
  RunLog log = ctx.run_log(subject);
  if (ctx.stamp.reported && progress.last_run && ctx.when <= progress.last_run->end &&
      ctx.when < progress.start.value_or(kEndOfTime)) {
    progress.scrap_at_count = add_pieces(progress.scrap_at_count, gained.scrap);
    return log.correct(gained);
  }
  log.correct((progress.pieces() - progress.booked).below_zero());

  const MachineState* machine = ctx.plant.machine(progress.machine);
  if (machine != nullptr && progress.phase == Phase::kRunning && gained.both() > 0) {
    warn_if_down(ctx, *machine);
    warn_if_holds_down(ctx, progress);
    const Time took = time_of_more(subject.order, subject.operation, {machine->spec, progress.holds}, gained.both());
    run_on_if_closed(ctx, subject, std::min(ctx.when, std::max(progress.start.value_or(ctx.when), ctx.when - took)));
  }

  // The same time left, said again much later, is news; said again at once, it is a repeat.
  const bool same_time =
      progress.remaining == count.remaining && (!count.remaining || ctx.when - progress.counted_at < kMinute);
  if (!says_how_far || (!counted && same_time)) return;
  progress.remaining = count.remaining;
  progress.counted_at =
      std::max({ctx.when, progress.start.value_or(ctx.when), count.add ? progress.counted_at : ctx.when});
  progress.scrap_at_count = progress.scrap;
  progress.stopped_since_count = 0;
  ctx.changed();
}

void count_at_end(EventContext& ctx, const OperationEdit& subject, const ReportedTotals& said) {
  Progress& progress = subject.progress;
  const auto outranks = [&](std::optional<double> count, Stamp& last) {
    if (count && !last.reported && !ctx.waited_past(last)) last = {};
    return newer(ctx, count, last);
  };
  const bool added_last = progress.counted_at > progress.count_stamp.at;
  std::optional<double> done = outranks(said.done, progress.count_stamp);
  // Pieces that were added after it are not taken back.
  if (done && ctx.stamp.reported && progress.counted_at > ctx.when && added_last)
    done = std::max(*done, progress.pieces_done);
  set_totals(ctx, subject, done, outranks(said.scrap, progress.scrap_stamp));
}

void count_at_finish(EventContext& ctx, const OperationEdit& subject, const ReportedTotals& said) {
  OrderState& order = subject.order;
  Progress& progress = subject.progress;
  const Yield before = order.yield;
  if (said.done == 0 && said.scrap.value_or(0) == 0) {
    ctx.warn(fmt::format("done: 0 with no scrap looks like a counter that was cleared, so all {} pieces are handed on",
                         pieces_handed_on(order, subject.operation)));
    return;
  }
  if (said.done) {
    progress.count_stamp = ctx.stamp;
    if (std::exchange(progress.handed_on, said.done) != said.done) ctx.changed();
  }
  if (said.scrap) progress.scrap_stamp = ctx.stamp;
  set_totals(ctx, subject, said.done, said.scrap);
  recount(ctx, subject);
  if (order.yield == before) return;

  const double received = pieces_received(order, subject.operation);
  const double handed_on = pieces_handed_on(order, subject.operation);
  if (const double lost = add_pieces(received, -add_pieces(handed_on, progress.scrap)); lost > 0) {
    ctx.warn(
        fmt::format("done: {} of {} pieces are neither done nor scrap, and count as lost; operation.abort keeps them",
                    lost, received));
  }
  if (handed_on == 0 && !order.closed()) ctx.warn("no pieces are left for the steps that follow");
}

void book_pieces_before_start(EventContext& ctx, const OperationEdit& subject) {
  Progress& progress = subject.progress;
  if (progress.pieces() == progress.booked || (ctx.stamp.reported && progress.counted_at > ctx.when)) return;
  progress.scrap_at_count = progress.scrap;
  if (progress.last_run && !progress.last_run->finished) return ctx.run_log(subject).square();
  ctx.run_log(subject).close(std::min(ctx.when, progress.counted_at > kEpoch ? progress.counted_at : ctx.when));
}

void requeue(EventContext& ctx, const OperationEdit& subject, Keep keep) {
  const Progress old = std::exchange(subject.progress, {});
  Progress& queued = subject.progress;
  queued.pin = old.pin;
  queued.pin_stamp = old.pin_stamp;
  queued.phase_stamp = old.phase_stamp;
  queued.last_run = old.last_run;
  queued.count_stamp = keep == Keep::kAll ? old.count_stamp : ctx.stamp;
  queued.scrap_stamp = keep != Keep::kNothing ? old.scrap_stamp : ctx.stamp;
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
  recount(ctx, subject);
  order.placed_at = ctx.event.received;
  ctx.records.link(order.spec, /*is_reopened=*/true);
  ctx.changed();
}

}  // namespace batsched

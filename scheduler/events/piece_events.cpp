#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/pieces.h"

namespace batsched {

std::optional<double> Handling::newer(std::optional<double> count, Stamp& last) {
  return count && claim(last) ? count : std::nullopt;
}

void Handling::recount(const Subject& subject) {
  OrderState& order = subject.order;
  const Yield before = std::exchange(order.yield, yield_of(order));
  if (order.yield == before) return;
  // Later steps whose finish came first were booked with the pieces that they were thought to get.
  for (int index = 0; index < std::ssize(order.spec.routing.operations); ++index) {
    const Operation& other = order.spec.routing.operations[index];
    const auto was = before.received.find(other.id);
    const double received = was == before.received.end() ? order.spec.quantity : was->second;
    if (index != subject.index && order.progress_of(other).end && pieces_received(order, other) != received)
      run_log_of(subject_at(order, index)).square();
  }
}

/// Whether that changed them.
bool Handling::set_totals(const Subject& subject, std::optional<double> done, std::optional<double> scrap) {
  OrderState& order = subject.order;
  Progress& progress = subject.progress;
  const Pieces old = progress.pieces();
  const Pieces totals{done.value_or(old.done), scrap.value_or(old.scrap)};
  if (totals == old) return false;
  if (totals.done < old.done)
    warn(fmt::format("done: it fell from {} to {}; it must be the operation's total over all runs", old.done,
                     totals.done));
  if (totals.scrap < old.scrap)
    warn(fmt::format("scrap: it fell from {} to {}; it must be the operation's total over all runs", old.scrap,
                     totals.scrap));
  progress.pieces_done = totals.done;
  progress.scrap = totals.scrap;
  progress.begun_at = progress.begun_at.value_or(when_);
  recount(subject);
  const double received = pieces_received(order, subject.operation);
  if (totals.both() > received) {
    warn(fmt::format(
        "{}: with {} good and {} scrapped it is more than {}", done ? "done" : "scrap", totals.done, totals.scrap,
        received == order.spec.quantity ? "the order's quantity" : fmt::format("the {} that reach it", received)));
  }
  changed();
  return true;
}

/// The total that a progress report comes to. As with good pieces, a newer total holds an addition already.
std::optional<double> Handling::reported_scrap(Progress& progress) {
  if (!event_.add_scrap) return newer(event_.scrap, progress.scrap_stamp);
  if (!is_latest(progress.scrap_stamp)) return std::nullopt;
  return std::min(limits::kQuantity, add_pieces(progress.scrap, *event_.add_scrap));
}

void Handling::count_progress() {
  const Subject subject = known_operation();
  Progress& progress = subject.progress;
  if (progress.phase == Phase::kDone) {
    // Counters are cleared after a finish, so only scrap that dates from before it is believed.
    if (!(event_.scrap || event_.add_scrap) || !stamp_.reported || !progress.end || when_ > *progress.end)
      return warn("the operation is finished and stays so");
    set_totals(subject, std::nullopt, reported_scrap(progress));
    return run_log_of(subject).square();
  }

  // Additions count in any sequence, unless a newer total holds them already.
  Stamp last = progress.count_stamp;
  if (!event_.add && progress.counted_at > last.at && stamp_.reported) last = {progress.counted_at, false, last.seq};
  const bool says_how_far = (event_.done || event_.add || event_.remaining) && claim(last);
  if (says_how_far && event_.done) progress.count_stamp = stamp_;
  const std::optional<double> scrap = reported_scrap(progress);
  if (!says_how_far && !scrap) return;
  if (progress.phase != Phase::kRunning) warn("the operation is not running");
  const Pieces before = progress.pieces();
  const auto done = event_.add ? std::min(limits::kQuantity, add_pieces(before.done, *event_.add)) : event_.done;
  const bool counted = set_totals(subject, says_how_far ? done : std::nullopt, scrap);

  const Pieces gained = progress.pieces() - before;
  RunLog book = run_log_of(subject);
  if (stamp_.reported && progress.last_run && when_ <= progress.last_run->end &&
      when_ < progress.start.value_or(kEndOfTime)) {
    progress.scrap_at_count = add_pieces(progress.scrap_at_count, gained.scrap);
    return book.correct(gained);
  }
  book.correct((progress.pieces() - progress.booked).below_zero());

  const MachineState* machine = plant_.machine(progress.machine);
  if (machine != nullptr && progress.phase == Phase::kRunning && gained.both() > 0) {
    warn_if_down(*machine);
    warn_if_holds_down(progress);
    const Time took = time_of_more(subject.order, subject.operation, {machine->spec, progress.holds}, gained.both());
    run_on_if_closed(subject, std::min(when_, std::max(progress.start.value_or(when_), when_ - took)));
  }

  // The same time left, said again much later, is news; said again at once, it is a repeat.
  const bool same_time =
      progress.remaining == event_.remaining && (!event_.remaining || when_ - progress.counted_at < kMinute);
  if (!says_how_far || (!counted && same_time)) return;
  progress.remaining = event_.remaining;
  progress.counted_at = std::max({when_, progress.start.value_or(when_), event_.add ? progress.counted_at : when_});
  progress.scrap_at_count = progress.scrap;
  progress.stopped_since_count = 0;
  changed();
}

/// The counts that come with the end of a run are its last word.
void Handling::count_at_end(const Subject& subject) {
  Progress& progress = subject.progress;
  const auto outranks = [&](std::optional<double> count, Stamp& last) {
    if (count && !last.reported && !waited_past(last)) last = {};
    return newer(count, last);
  };
  const bool added_last = progress.counted_at > progress.count_stamp.at;
  std::optional<double> done = outranks(event_.done, progress.count_stamp);
  // Pieces that were added after it are not taken back.
  if (done && stamp_.reported && progress.counted_at > when_ && added_last)
    done = std::max(*done, progress.pieces_done);
  set_totals(subject, done, outranks(event_.scrap, progress.scrap_stamp));
}

void Handling::count_at_finish(const Subject& subject) {
  OrderState& order = subject.order;
  Progress& progress = subject.progress;
  const Yield before = order.yield;
  if (event_.done == 0 && event_.scrap.value_or(0) == 0) {
    warn(fmt::format("done: 0 with no scrap looks like a counter that was cleared, so all {} pieces are handed on",
                     pieces_handed_on(order, subject.operation)));
    return;
  }
  if (event_.done) {
    progress.count_stamp = stamp_;
    if (std::exchange(progress.handed_on, event_.done) != event_.done) changed();
  }
  if (event_.scrap) progress.scrap_stamp = stamp_;
  set_totals(subject, event_.done, event_.scrap);
  recount(subject);
  if (order.yield == before) return;

  const double received = pieces_received(order, subject.operation);
  const double handed_on = pieces_handed_on(order, subject.operation);
  if (const double lost = add_pieces(received, -add_pieces(handed_on, progress.scrap)); lost > 0) {
    warn(fmt::format("done: {} of {} pieces are neither done nor scrap, and count as lost; operation.abort keeps them",
                     lost, received));
  }
  if (handed_on == 0 && !order.closed()) warn("no pieces are left for the steps that follow");
}

/// Pieces that were counted before a start are not that run's.
void Handling::book_pieces_before_start(const Subject& subject) {
  Progress& progress = subject.progress;
  if (progress.pieces() == progress.booked || (stamp_.reported && progress.counted_at > when_)) return;
  progress.scrap_at_count = progress.scrap;
  if (progress.last_run && !progress.last_run->finished) return run_log_of(subject).square();
  run_log_of(subject).close(std::min(when_, progress.counted_at > kEpoch ? progress.counted_at : when_));
}

}  // namespace batsched

#include "scheduler/model/run_clock.h"

#include "scheduler/model/pieces.h"
#include "scheduler/model/working_hours.h"

namespace batsched {

RunClock::RunClock(const Plant& plant, const MachineState& machine, const Progress& progress, Period window) {
  WorkingHours hours(plant.zone, window);
  calendar_ = counted_from(kEpoch, joined(hours.unavailable(machine, progress.off_shift),
                                          hours.away(plant, progress.holds, phase_of(progress), progress.off_shift)));
}

Moment planned_end(const OrderState& order, const Operation& operation, const Machine& machine, const RunClock& clock) {
  const Progress& progress = order.progress_of(operation);
  const Moment start = progress.start.value_or(kEpoch);
  const auto after = [&](Moment from, Time work) { return clock.after_working(from, std::max<Time>(0, work)); };
  const bool counted = progress.counted_at >= start;
  if (counted && progress.remaining)
    return after(progress.counted_at, *progress.remaining + progress.stopped_since_count);

  const Equipment means{machine, progress.holds};
  const double to_make = pieces_of_run(order, operation);
  const auto end_after = [&](Moment at, double made) {
    return after(at,
                 time_of_more(order, operation, means, std::max(0.0, to_make - made)) + progress.stopped_since_count);
  };
  const double made = (Pieces{progress.pieces_done, progress.scrap_at_count} - progress.booked).both();
  const Moment end = counted && made > 0
                         ? end_after(progress.counted_at, made)
                         : after(start, time_of_run(order, operation, means, to_make) + progress.stopped);
  if (progress.scrap <= progress.scrap_at_count) return end;
  // Scrap alone does not say how many good pieces there are, only that these are no longer to come.
  return std::min(
      end, end_after(std::max(start, progress.scrap_stamp.at), progress.pieces().both() - progress.booked.both()));
}

Time time_worked(const Plant& plant, const MachineState& machine, const Progress& progress, Period span) {
  return std::max<Time>(0, RunClock(plant, machine, progress, span).worked(span) - progress.stopped);
}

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

}  // namespace batsched

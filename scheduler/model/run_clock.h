#pragma once

#include <memory>

#include "scheduler/model/calendar.h"
#include "scheduler/model/plant.h"

// The timing of work that has begun. It pauses while its machine or something that it holds is down or closed, but for
// the closed time through which the floor has been seen to run it.
namespace batsched {

/// Working time for one operation on its machine.
class RunClock {
 public:
  /// The calendar, null if always open, counts from `origin`.
  RunClock(std::shared_ptr<const Calendar> calendar, Moment origin) : calendar_(std::move(calendar)), origin_(origin) {}
  /// Good within `window`. It times the setup or the work, by the phase that `progress` is in.
  RunClock(const Plant& plant, const MachineState& machine, const Progress& progress, Period window);

  /// As a calendar's.
  Period place(Moment ready, Time work, bool unbroken) const {
    if (!calendar_) return {ready, ready + work};
    const Interval slot = calendar_->place(ready - origin_, work, unbroken);
    return {origin_ + slot.from, origin_ + slot.to};
  }
  Moment after_working(Moment from, Time work) const { return work == 0 ? from : place(from, work, false).to; }
  Moment before_working(Moment end, Time work) const {
    return calendar_ ? origin_ + calendar_->before_working(end - origin_, work) : end - work;
  }
  Time worked(Period span) const {
    return calendar_ ? calendar_->open_time({span.from - origin_, span.to - origin_})
                     : std::max<Time>(0, span.to - span.from);
  }

 private:
  std::shared_ptr<const Calendar> calendar_;
  Moment origin_;
};

inline During phase_of(const Progress& progress) {
  return progress.phase == Phase::kSetup ? During::kSetup : During::kWork;
}

/// When a running operation should end, by its routing and the floor's last count. That may have passed.
Moment planned_end(const OrderState& order, const Operation& operation, const Machine& machine, const RunClock& clock);

/// The working time of the operation's present stay, from `from` to `to`.
Time time_worked(const Plant& plant, const MachineState& machine, const Progress& progress, Period span);

/// Running work is timed from its start, so calendars must reach back that far.
Moment earliest_begun(const Plant& plant, Moment now);

}  // namespace batsched

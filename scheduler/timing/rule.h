#pragma once

#include <algorithm>

#include "scheduler/model/calendar.h"

// The one rule of when work may run. The feasibility check has its twin, and shares no code with it.
//
// Work starts at the latest of the moments at which each thing that it needs is there, and runs while all their
// calendars are open. Each function below gives one such moment. Whoever times work takes the latest of them, and
// hands it to `run_from`.
//
// `Hours` is a Calendar or a JointCalendar. Null is always open.
namespace batsched {

/// The start and end of a setup or of work that has all it needs at `ready`.
template <class Hours>
inline Interval run_from(const Hours* hours, Time ready, Time length, bool no_pause = false) {
  return hours == nullptr || length == 0 ? Interval{ready, ready + length} : hours->place(ready, length, no_pause);
}

/// The rule backward: the latest start of work that must be done by `end`.
template <class Hours>
inline Time start_to_end_by(const Hours* hours, Time end, Time length) {
  return hours == nullptr ? end - length : hours->before_working(end, length);
}

/// For work on a machine that is `free` and whose setup needs nothing else.
template <class Hours>
inline Time ready_after_setup(const Hours* hours, Time free, Time setup) {
  return run_from(hours, free, setup).to;
}

/// For the step after work that began at `start`: the first transfer batch is done with `after_transfer` left.
template <class Hours>
inline Time first_pieces_done(const Hours* hours, Interval slot, Time work, Time after_transfer) {
  return after_transfer == 0 ? slot.to : run_from(hours, slot.from, std::max<Time>(0, work - after_transfer)).to;
}

/// For work that must not run dry: `for_transfer` of it is still to do when its last pieces come.
template <class Hours>
inline Time ready_for_last_pieces(const Hours* hours, Time last_pieces, Time work, Time for_transfer) {
  const Time left = std::max<Time>(1, for_transfer);
  return left >= work ? last_pieces : start_to_end_by(hours, run_from(hours, last_pieces, left).to, work);
}

/// The whole rule for work that needs only its workpiece and its machine.
inline Interval earliest_slot(const Calendar* calendar, Time ready, Time free, Time setup, Time work, bool no_pause) {
  if (calendar == nullptr) return run_from(calendar, std::max(ready, free + setup), work);
  return run_from(calendar, std::max(ready, ready_after_setup(calendar, free, setup)), work, no_pause);
}

}  // namespace batsched

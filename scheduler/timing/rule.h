#pragma once

#include <algorithm>
#include <span>

#include "scheduler/model/calendar.h"
#include "scheduler/model/order.h"

// The one rule of when work may run. The feasibility check has its twin, and shares no code with it.
//
// Work needs its pieces, its machine with the right setup, and its people and tools. It starts when the last of these
// is there, and runs while all their calendars are open. Each function below gives one such moment. Whoever times work
// takes the latest of them, and hands it to `run_from`.
//
// Say that a saw cuts 100 pieces from 8:00 to 9:40 and hands them on in tens, with a wait of 5 minutes. The supply of
// the next step is then 8:15 for the first pieces and 9:45 for the last. If that step takes 50 minutes, 5 of them for
// the last ten pieces, it is ready at 9:00.
//
// `Hours` is a calendar of any kind, or a RunClock. Null is always open. `When` is a Time from now, or a Moment.
namespace batsched {

// Calendars.

/// The start and end of a setup or of work that has all it needs at `ready`.
template <class Hours, class When>
inline Between<When> run_from(const Hours* hours, When ready, Time length, bool no_pause = false) {
  return hours == nullptr || length == 0 ? Between<When>{ready, ready + length} : hours->place(ready, length, no_pause);
}

/// The same backward: the latest start of what must be done by `end`.
template <class Hours, class When>
inline When start_to_end_by(const Hours* hours, When end, Time length) {
  return hours == nullptr ? end - length : hours->before_working(end, length);
}

inline Time start_to_end_by(const Calendar* calendar, Time end, Time length, bool no_pause) {
  if (calendar == nullptr || length == 0 || end <= 0) return end - length;
  if (!no_pause) return start_to_end_by(calendar, end, length);
  for (const Interval* closed = calendar->last_closed(end); closed != nullptr && closed->to > end - length;
       closed = calendar->last_closed(end))
    end = closed->from;
  return end - length;
}

// Pieces.

/// What a step's pieces must do before they can go on, such as to cool. It takes no machine, and no calendar stops it.
struct Wait {
  Time length = 0;

  template <class When>
  When after(When end) const {
    return end + length;
  }
  /// The same backward: when they must be done, to go on at `start`.
  template <class When>
  When before(When start) const {
    return start - length;
  }
};

inline Wait wait_of(const Operation& operation) { return {operation.wait_after}; }

/// When the first transfer batch is there, and when all pieces are.
struct Supply {
  Time first = 0;
  Time last = 0;

  void join(Supply other) { *this = {std::max(first, other.first), std::max(last, other.last)}; }
};

/// What a step has `made`, as the next one gets it.
inline Supply handed_on(Supply made, Wait wait, bool transfer) {
  return {wait.after(transfer ? made.first : made.last), wait.after(made.last)};
}

/// Work has made its first transfer batch when `after_transfer` of it is left.
template <class Hours>
inline Supply made_by(const Hours* hours, Interval slot, Time work, Time after_transfer) {
  return {after_transfer == 0 ? slot.to : run_from(hours, slot.from, std::max<Time>(0, work - after_transfer)).to,
          slot.to};
}

/// Whether work cannot start before its last pieces come, since all of it is for those.
inline bool needs_all_pieces(Time work, Time for_transfer) { return std::max<Time>(1, for_transfer) >= work; }

/// Work must not run dry: `for_transfer` of it is still to do when its last pieces come.
template <class Hours>
inline Time ready_for(Supply supply, const Hours* hours, Time work, Time for_transfer) {
  if (supply.last <= supply.first || needs_all_pieces(work, for_transfer)) return std::max(supply.first, supply.last);
  const Time left = std::max<Time>(1, for_transfer);
  return std::max(supply.first, start_to_end_by(hours, run_from(hours, supply.last, left).to, work));
}

/// Ties a task to one that comes before or after it.
struct Arc {
  int task = 0;
  bool transfer = false;  ///< Pieces are handed on in transfer batches, so the two may overlap.
};

/// Visits what a task gets its pieces from: the arcs before it, and the task that had its workpiece last. Only transfer
/// batches let it overlap that one.
template <class Visit>
inline void for_each_feeder(std::span<const Arc> before, int previous, Visit visit) {
  bool fed_by_previous = false;
  for (const Arc& arc : before) {
    visit(arc);
    fed_by_previous |= arc.transfer && arc.task == previous;
  }
  if (!fed_by_previous) visit(Arc{previous});
}

// Machines.

/// For work on a machine that is `free` and whose setup needs nothing else.
template <class Hours>
inline Time ready_after_setup(const Hours* hours, Time free, Time setup) {
  return run_from(hours, free, setup).to;
}

/// The whole rule for work that needs only its workpiece and its machine.
inline Interval earliest_slot(const Calendar* calendar, Time ready, Time free, Time setup, Time work, bool no_pause) {
  if (calendar == nullptr) return run_from(calendar, std::max(ready, free + setup), work);
  return run_from(calendar, std::max(ready, ready_after_setup(calendar, free, setup)), work, no_pause);
}

}  // namespace batsched

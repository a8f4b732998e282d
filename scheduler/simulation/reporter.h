#pragma once

#include <map>
#include <vector>

#include "scheduler/events/event.h"
#include "scheduler/model/calendar.h"

namespace batsched {

/// The people between a simulated floor and the daemon. For the share `sloppy` of the runs they slip: half the time
/// they tap the start only with the finish, and else they forget the finish, for up to three times the run's work.
class Reporter {
 public:
  Reporter(std::uint64_t seed, double sloppy) : seed_(seed), sloppy_(sloppy) {}

  /// For a finish: the working time of its run, and the calendar that it ran by.
  void tell(Event event, Time work = 0, const WallCalendar& calendar = WallCalendar());
  /// What has been reported by `now`.
  std::vector<Event> take(Moment now);
  /// When something that was forgotten is reported; kEndOfTime if nothing is.
  Moment next_report() const { return due_.empty() ? kEndOfTime : due_.begin()->first; }

 private:
  std::uint64_t seed_;
  double sloppy_;
  std::multimap<Moment, Event> due_;
  std::map<std::uint64_t, Event> starts_;  ///< Those held back, by `operation_key`.
};

}  // namespace batsched

#pragma once

#include "scheduler/learning/time_estimates.h"
#include "scheduler/model/calendar.h"
#include "scheduler/model/schedule.h"

// What may make an order end later than the plan says.
namespace batsched {

/// A machine with the people and tools of one operation. An order's delays count while they all are there.
struct Workstation {
  std::string machine;
  std::vector<Hold> holds;
  bool operator==(const Workstation&) const = default;

  /// By their shifts and holidays. Breakdowns are delays, so they do not stop it.
  WallCalendar calendar(const Plant& plant, Period window) const;
};

/// In milliseconds of the clock's open time.
struct Risks {
  Workstation clock;  ///< Of the order's operations, the one with the least open time.
  /// What breakdowns are expected to cost, and what the order and the work ahead of it are believed to take beyond the
  /// plan's times, and
  double delay = 0;
  double spread = 0;  ///< the standard deviation of that.
  /// How open it is to later orders: they go before it while it waits, and all the more if it has time to spare in a
  /// full shop. It is a yardstick, which the forecast history scales.
  double exposure = 0;
  bool operator==(const Risks&) const = default;
};

/// For an order that the schedule gives this end.
Risks risks_of(const Plant& plant, const TimeEstimates& estimates, const Schedule& schedule, const Order& order,
               Moment end);

}  // namespace batsched

#include "scheduler/model/working_hours.h"

#include "scheduler/model/calendar.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

/// The longest part of `window` between the `closed` intervals, which must be merged.
Time longest_stretch(const std::vector<Interval>& closed, Interval window) {
  Time longest = 0;
  for (const Interval& open : without({window}, closed)) longest = std::max(longest, open.to - open.from);
  return longest;
}

}  // namespace

const std::vector<Interval>& WorkingHours::shift_times(const std::vector<Shift>& shifts) {
  const auto [entry, is_new] = shift_times_.try_emplace(shifts);
  if (!is_new) return entry->second;
  constexpr Time kThursday = 4;  // 1 January 1970
  for (Time day = window_.from / kDay - 3; day <= window_.to / kDay + 1; ++day) {
    const Time weekday = ((day + kThursday) % 7 + 7) % 7;
    for (const Shift& shift : shifts) {
      if (((shift.days >> weekday) & 1U) == 0) continue;
      const Time last_day = shift.to <= shift.from ? day + 1 : day;
      entry->second.push_back(
          {from_wall_clock(zone_, day * kDay + shift.from), from_wall_clock(zone_, last_day * kDay + shift.to)});
    }
  }
  return entry->second;
}

std::vector<Interval> WorkingHours::clipped(std::vector<Interval> intervals) const {
  for (Interval& interval : intervals) {
    interval = {std::max(interval.from, window_.from), std::min(interval.to, window_.to)};
  }
  return merged(std::move(intervals));
}

std::vector<Interval> WorkingHours::closed(const Machine& machine) {
  std::vector<Interval> closed = machine.closed;
  if (!machine.shifts.empty()) {
    std::vector<Interval> open = shift_times(machine.shifts);
    open.insert(open.end(), machine.open.begin(), machine.open.end());
    Time from = window_.from;
    for (const Interval& stretch : clipped(std::move(open))) {
      closed.push_back({from, stretch.from});
      from = stretch.to;
    }
    closed.push_back({from, window_.to});
  }
  return clipped(std::move(closed));
}

std::vector<Interval> WorkingHours::down(const MachineState& machine) const {
  std::vector<Interval> down = machine.outages;
  if (machine.down) down.push_back({machine.down_since, machine.down_until.value_or(window_.to)});
  return clipped(std::move(down));
}

std::vector<Interval> WorkingHours::unavailable(const MachineState& machine, const std::vector<Interval>& off_shift) {
  std::vector<Interval> all = closed(machine.spec);
  if (!off_shift.empty()) all = without(all, off_shift);
  const std::vector<Interval> broken = down(machine);
  all.insert(all.end(), broken.begin(), broken.end());
  return merged(std::move(all));
}

Time WorkingHours::longest_stretch_later(const MachineState& machine, Time until) const {
  constexpr Time kWeek = 7 * kDay;
  const Machine& spec = machine.spec;
  std::vector<Interval> shut = spec.closed;
  if (machine.down) shut.push_back({machine.down_since, machine.down_until.value_or(until)});
  if (longest_stretch(merged(std::move(shut)), {window_.to, until}) == 0) return 0;
  if (spec.shifts.empty()) return kNever;

  constexpr Interval kAnyFortnight{0, 2 * kWeek};
  const Time weekly =
      longest_stretch(WorkingHours(nullptr, kAnyFortnight).closed({.shifts = spec.shifts}), kAnyFortnight);
  if (weekly > kWeek) return kNever;
  Interval overtime{kNever, -kNever};
  for (const Interval& extra : spec.open) {
    if (extra.to + kWeek <= window_.to || extra.from >= until) continue;
    overtime = {std::min(overtime.from, extra.from - kWeek), std::max(overtime.to, std::min(extra.to + kWeek, until))};
  }
  if (overtime.to < overtime.from) return weekly;
  overtime.from = std::max(overtime.from, window_.from);
  Time longest = weekly;
  for (const Interval& open : without({overtime}, WorkingHours(zone_, overtime).closed(spec))) {
    if (open.to > window_.to) longest = std::max(longest, open.to - open.from);
  }
  return longest;
}

}  // namespace batsched

#include "scheduler/model/working_hours.h"

#include "scheduler/model/calendar.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

/// The longest part of `window` between the `closed` intervals, which must be merged.
Time longest_stretch(const std::vector<Period>& closed, Period window) {
  Time longest = 0;
  for (const Period& open : without({window}, closed)) longest = std::max(longest, open.to - open.from);
  return longest;
}

}  // namespace

const std::vector<Period>& WorkingHours::shift_times(const std::vector<Shift>& shifts) {
  const auto [entry, is_new] = shift_times_.try_emplace(shifts);
  if (!is_new) return entry->second;
  constexpr Time kThursday = 4;  // 1 January 1970
  for (Time day = (window_.from - kEpoch) / kDay - 3; day <= (window_.to - kEpoch) / kDay + 1; ++day) {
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

std::vector<Period> WorkingHours::clipped(std::vector<Period> intervals) const {
  for (Period& interval : intervals) {
    interval = {std::max(interval.from, window_.from), std::min(interval.to, window_.to)};
  }
  return merged(std::move(intervals));
}

std::vector<Period> WorkingHours::closed(const Machine& machine) {
  std::vector<Period> closed = machine.closed;
  if (!machine.shifts.empty()) {
    std::vector<Period> open = shift_times(machine.shifts);
    open.insert(open.end(), machine.open.begin(), machine.open.end());
    Moment from = window_.from;
    for (const Period& stretch : clipped(std::move(open))) {
      closed.push_back({from, stretch.from});
      from = stretch.to;
    }
    closed.push_back({from, window_.to});
  }
  return clipped(std::move(closed));
}

std::vector<Period> WorkingHours::down(const MachineState& machine) const {
  std::vector<Period> down = machine.outages;
  if (machine.down) down.push_back({machine.down_since, machine.down_until.value_or(window_.to)});
  return clipped(std::move(down));
}

std::vector<Period> WorkingHours::unavailable(const MachineState& machine, const std::vector<Period>& off_shift) {
  std::vector<Period> all = closed(machine.spec);
  if (!off_shift.empty()) all = without(all, off_shift);
  const std::vector<Period> broken = down(machine);
  all.insert(all.end(), broken.begin(), broken.end());
  return merged(std::move(all));
}

Time WorkingHours::longest_stretch_later(const MachineState& machine, Moment until) const {
  constexpr Time kWeek = 7 * kDay;
  const Machine& spec = machine.spec;
  std::vector<Period> shut = spec.closed;
  if (machine.down) shut.push_back({machine.down_since, machine.down_until.value_or(until)});
  if (longest_stretch(merged(std::move(shut)), {window_.to, until}) == 0) return 0;
  if (spec.shifts.empty()) return kNever;

  constexpr Period kAnyFortnight{kEpoch, kEpoch + 2 * kWeek};
  const Time weekly =
      longest_stretch(WorkingHours(nullptr, kAnyFortnight).closed({.shifts = spec.shifts}), kAnyFortnight);
  if (weekly > kWeek) return kNever;
  Period overtime{kEndOfTime, kLongAgo};
  for (const Period& extra : spec.open) {
    if (extra.to + kWeek <= window_.to || extra.from >= until) continue;
    overtime = {std::min(overtime.from, extra.from - kWeek), std::max(overtime.to, std::min(extra.to + kWeek, until))};
  }
  if (overtime.to < overtime.from) return weekly;
  overtime.from = std::max(overtime.from, window_.from);
  Time longest = weekly;
  for (const Period& open : without({overtime}, WorkingHours(zone_, overtime).closed(spec))) {
    if (open.to > window_.to) longest = std::max(longest, open.to - open.from);
  }
  return longest;
}

}  // namespace batsched

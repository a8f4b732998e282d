#include "scheduler/model/working_hours.h"

#include "scheduler/model/calendar.h"
#include "scheduler/model/plant_time.h"

namespace batsched {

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

std::vector<Interval> WorkingHours::unavailable(const MachineState& machine) {
  std::vector<Interval> all = closed(machine.spec);
  const std::vector<Interval> broken = down(machine);
  all.insert(all.end(), broken.begin(), broken.end());
  return merged(std::move(all));
}

}  // namespace batsched

#include "scheduler/model/working_hours.h"

#include "scheduler/model/calendar.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

constexpr Time kWeek = 7 * kDay;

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

std::vector<Period> WorkingHours::closed(const std::vector<const Machine*>& machines) {
  std::optional<std::vector<Period>> all;
  for (const Machine* machine : machines) {
    if (machine->unlimited) continue;
    const std::vector<Period> own = closed(*machine);
    all = all ? without(*all, without(*all, own)) : own;
    if (all->empty()) break;
  }
  return all.value_or(std::vector<Period>());
}

std::vector<Period> WorkingHours::down(const Availability& availability) const {
  std::vector<Period> down = availability.outages;
  if (availability.down) down.push_back({availability.down_since, availability.down_until.value_or(window_.to)});
  return clipped(std::move(down));
}

std::vector<Period> WorkingHours::closed_or_down(std::vector<Period> closed, const Availability& availability,
                                                 const std::vector<Period>& off_shift) const {
  if (!off_shift.empty()) closed = without(closed, off_shift);
  return joined(std::move(closed), down(availability));
}

std::vector<Period> WorkingHours::unavailable(const MachineState& machine, const std::vector<Period>& off_shift) {
  return closed_or_down(closed(machine.spec), machine, off_shift);
}

std::vector<Headcount> WorkingHours::headcount(const Resource& resource) {
  struct Change {
    Moment at;
    int count;
    bool begins;
    bool is_leave;
  };
  std::vector<Change> changes;
  const auto add = [&](Period period, std::optional<int> count, bool is_leave) {
    period = {std::max(period.from, window_.from), std::min(period.to, window_.to)};
    if (period.to <= period.from) return;
    changes.push_back({period.from, std::min(count.value_or(resource.count), resource.count), true, is_leave});
    changes.push_back({period.to, changes.back().count, false, is_leave});
  };
  if (resource.shifts.empty()) add(window_, std::nullopt, false);
  for (const Shift& shift : resource.shifts) {
    for (const Period& period : shift_times({{shift.days, shift.from, shift.to}})) add(period, shift.count, false);
  }
  for (const CalendarEntry& entry : resource.open) add({entry.from, entry.to}, entry.count, false);
  for (const CalendarEntry& entry : resource.closed) add({entry.from, entry.to}, entry.count, true);
  std::sort(changes.begin(), changes.end(), [](const Change& a, const Change& b) { return a.at < b.at; });

  std::vector<Headcount> steps{{window_.from, 0}};
  std::multiset<int> shifts{0};
  int on_leave = 0;
  for (const Change& change : changes) {
    if (change.is_leave) {
      on_leave += change.begins ? change.count : -change.count;
    } else {
      change.begins ? shifts.insert(change.count) : shifts.erase(shifts.find(change.count));
    }
    if (steps.back().from < change.at) steps.push_back({change.at});
    steps.back().count = std::max(0, *shifts.rbegin() - on_leave);
  }
  return steps;
}

std::vector<Period> WorkingHours::closed(const std::vector<Headcount>& headcount, int unit) const {
  std::vector<Period> closed;
  for (auto step = headcount.begin(); step != headcount.end(); ++step) {
    if (step->count <= unit)
      closed.push_back({step->from, step + 1 == headcount.end() ? window_.to : (step + 1)->from});
  }
  return merged(std::move(closed));
}

std::vector<Period> WorkingHours::unavailable(const ResourceState& resource, int unit,
                                              const std::vector<Period>& off_shift) {
  return closed_or_down(closed(resource.spec, std::min(unit, resource.spec.count - 1)), resource, off_shift);
}

std::vector<Period> WorkingHours::away(const Plant& plant, const std::vector<Hold>& holds, During phase,
                                       const std::vector<Period>& off_shift) {
  std::vector<Period> away;
  for (const Hold& hold : holds) {
    const ResourceState* resource = plant.resource(hold.resource);
    if (resource != nullptr && overlap(hold.during, phase))
      away = joined(std::move(away), unavailable(*resource, hold.unit, off_shift));
  }
  return away;
}

/// As if it were a machine that is closed only when that unit surely is.
Time WorkingHours::longest_stretch_later(const ResourceState& resource, int unit, Moment until) const {
  const Resource& spec = resource.spec;
  MachineState alike{resource};
  alike.spec.shifts = shifts_of(spec, unit);
  if (alike.spec.shifts.empty() && !spec.shifts.empty()) alike.spec.shifts.emplace_back();
  for (const CalendarEntry& entry : spec.open) alike.spec.open.push_back({entry.from, entry.to});
  for (const CalendarEntry& entry : spec.closed) {
    if (spec.count - entry.count.value_or(spec.count) <= unit) alike.spec.closed.push_back({entry.from, entry.to});
  }
  return longest_stretch_later(alike, until);
}

Time WorkingHours::longest_stretch_later(const MachineState& machine, Moment until) const {
  const Machine& spec = machine.spec;
  std::vector<Period> shut = spec.closed;
  if (machine.down) shut.push_back({machine.down_since, machine.down_until.value_or(until)});
  if (longest_stretch(merged(std::move(shut)), {window_.to, until}) == 0) return 0;
  if (spec.shifts.empty()) return kNever;

  const Time weekly = longest_common_shift({spec.shifts});
  if (weekly == kNever) return kNever;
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

std::vector<Shift> shifts_of(const Resource& resource, int unit) {
  std::vector<Shift> shifts;
  for (const Shift& shift : resource.shifts) {
    if (shift.count.value_or(resource.count) > unit) shifts.push_back({shift.days, shift.from, shift.to});
  }
  return shifts;
}

Time longest_common_shift(const std::vector<std::vector<Shift>>& plans) {
  constexpr Period kAnyFortnight{kEpoch, kEpoch + 2 * kWeek};
  WorkingHours hours(nullptr, kAnyFortnight);
  std::vector<Period> closed;
  for (const std::vector<Shift>& shifts : plans)
    closed = joined(std::move(closed), hours.closed(Machine{.shifts = shifts}));
  const Time longest = longest_stretch(closed, kAnyFortnight);
  return longest > kWeek ? kNever : longest;
}

}  // namespace batsched

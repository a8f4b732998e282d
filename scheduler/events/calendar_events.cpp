#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/calendar.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/model/run_clock.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// Reports may come this late and still be timed by the changes of their day.
constexpr Time kPastChangesKept = 30 * kDay;

/// As if they had come at the same time.
bool say_the_same(std::vector<CalendarChange> a, std::vector<CalendarChange> b) {
  for (auto* changes : {&a, &b}) {
    std::vector<CalendarChange> joined;
    for (CalendarChange& change : *changes) {
      if (change.kind == CalendarChange::Kind::kUsual) continue;
      CalendarChange* last = joined.empty() ? nullptr : &joined.back();
      if (last != nullptr && last->entry.to == change.entry.from && last->kind == change.kind &&
          last->entry.count == change.entry.count && last->reason == change.reason) {
        last->entry.to = change.entry.to;
      } else {
        joined.push_back({change.kind, change.entry, std::move(change.reason)});
      }
    }
    *changes = std::move(joined);
  }
  return a == b;
}

}  // namespace

/// Gives the outcome for a calendar that has `present` now.
CalendarEntries Handling::change_calendar(CalendarChanges& stored, const CalendarEntries& present,
                                          CalendarChange::Kind kind) {
  CalendarChanges changes = stored;
  if (changes.all.empty()) changes.defined = present;
  const Moment horizon = std::min(surely_past() - kPastChangesKept, earliest_begun(plant_, event_.received));
  std::erase_if(changes.all, [&](const CalendarChange& old) { return old.entry.to < horizon; });
  const std::vector<CalendarChange> before = changes.all;

  const CalendarEntry& entry = event_.entry;
  if (entry.to <= event_.received) warn("to: that time has passed");
  changes.add({kind, entry, event_.reason, stamp_});
  for (const CalendarChange& old : before) {
    if (old.entry.to <= entry.from || old.entry.from >= entry.to) continue;
    if (is_older_than(old.stamp)) {
      warn(fmt::format("at: an event of {} is newer, and stands where the two overlap", utc_text(old.stamp.at)));
      changes.add(old);
    } else if (old.kind == kind && old.entry.count && entry.count &&
               (old.entry != entry || old.reason != event_.reason)) {
      warn(fmt::format("count: it replaces the {} that was told before, where the two overlap", *old.entry.count));
    }
  }
  if (changes.all.size() > limits::kCalendarChanges)
    throw InputError("", fmt::format("its calendar would pass the limit of {} changes", limits::kCalendarChanges));
  CalendarEntries outcome = changes.settle();
  if (const std::size_t count = std::max(outcome.open.size(), outcome.closed.size());
      count > std::max({limits::kCalendarEntries, present.open.size(), present.closed.size()}))
    throw InputError("", fmt::format("its calendar would pass the limit of {} intervals", limits::kCalendarEntries));
  if (!say_the_same(before, changes.all)) changed();
  stored = std::move(changes);
  return outcome;
}

/// Gives the outcome. A list that an update clears takes the changes of its kind along.
CalendarEntries Handling::redefine_calendar(CalendarChanges& changes, CalendarEntries defined,
                                            const CalendarEntries& present) {
  std::erase_if(changes.all, [&](const CalendarChange& change) {
    return event_.cleared.contains(change.kind == CalendarChange::Kind::kClosed ? "closed" : "open");
  });
  changes.define(std::move(defined), present);
  for (const bool closes : {true, false}) {
    const char* field = closes ? "closed" : "open";
    if (!event_.given.contains(field)) continue;
    const std::vector<CalendarEntry>& list = closes ? changes.defined.closed : changes.defined.open;
    const std::set<CalendarEntry> listed(list.begin(), list.end());
    std::vector<std::string> times;
    for (const CalendarChange& change : changes.all) {
      if (change.kind == (closes ? CalendarChange::Kind::kClosed : CalendarChange::Kind::kOpen) &&
          change.entry.to > event_.received && !listed.contains(change.entry))
        times.push_back(wall_clock_text(plant_.zone, change.entry.from));
    }
    if (!times.empty())
      warn(fmt::format("{}: the time from {} was told on its own and stays; an opening with `usual` takes it back",
                       field, some_of(times)));
  }
  return changes.settle();
}

void Handling::change_machine_hours(CalendarChange::Kind kind) {
  MachineState& machine = known_machine();
  set_entries(machine.spec, change_calendar(machine.changes, entries_of(machine.spec), kind));
  if (kind == CalendarChange::Kind::kClosed && outcome_.changed) pause_for_closing(work_on(machine_));
}

void Handling::change_resource_hours(CalendarChange::Kind kind) {
  ResourceState& resource = known_resource();
  check_part_of(resource.spec, event_.entry.count, "count");
  set_entries(resource.spec, change_calendar(resource.changes, entries_of(resource.spec), kind));
  if (kind == CalendarChange::Kind::kClosed && outcome_.changed && !event_.entry.count)
    pause_for_closing(work_holding(resource.spec.id));
}

/// Work that the floor runs on through the night stops for a closing all the same, until it is seen to run again.
void Handling::pause_for_closing(const std::vector<Subject>& begun) {
  const Period closing{std::max(event_.entry.from, event_.received), event_.entry.to};
  if (closing.length() <= 0) return;
  for (const Subject& work : begun) {
    if (!work.progress.off_shift.empty()) {
      touch(work.order);
      work.progress.off_shift = without(work.progress.off_shift, {closing});
    }
    const auto row = std::ranges::find_if(plan_.rows, [&](const Row& one) {
      return one.order == work.order.spec.id && one.operation == work.operation.id;
    });
    if (row != plan_.rows.end() && row->end > closing.from)
      warn(fmt::format("from: {}/{} has begun, and must pause for it", row->order, row->operation));
  }
}

}  // namespace batsched

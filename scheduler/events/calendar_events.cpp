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
      if (last != nullptr && last->spell.to == change.spell.from && last->kind == change.kind &&
          last->spell.count == change.spell.count && last->reason == change.reason) {
        last->spell.to = change.spell.to;
      } else {
        joined.push_back({change.kind, change.spell, std::move(change.reason)});
      }
    }
    *changes = std::move(joined);
  }
  return a == b;
}

}  // namespace

/// Gives the outcome for a calendar that has `present` now.
Spells Handling::change_calendar(CalendarChanges& stored, const Spells& present, CalendarChange::Kind kind) {
  CalendarChanges changes = stored;
  if (changes.all.empty()) changes.defined = present;
  const Moment horizon = std::min(surely_past() - kPastChangesKept, earliest_begun(plant_, event_.received));
  std::erase_if(changes.all, [&](const CalendarChange& old) { return old.spell.to < horizon; });
  const std::vector<CalendarChange> before = changes.all;

  const Spell& spell = event_.spell;
  if (spell.to <= event_.received) warn("to: that time has passed");
  changes.add({kind, spell, event_.reason, stamp_});
  for (const CalendarChange& old : before) {
    if (old.spell.to <= spell.from || old.spell.from >= spell.to) continue;
    if (is_older_than(old.stamp)) {
      warn(fmt::format("at: an event of {} is newer, and stands where the two overlap", utc_text(old.stamp.at)));
      changes.add(old);
    } else if (old.kind == kind && old.spell.count && spell.count &&
               (old.spell != spell || old.reason != event_.reason)) {
      warn(fmt::format("count: it replaces the {} that was told before, where the two overlap", *old.spell.count));
    }
  }
  if (changes.all.size() > limits::kCalendarChanges)
    throw InputError("", fmt::format("its calendar would pass the limit of {} changes", limits::kCalendarChanges));
  Spells outcome = changes.settle();
  if (const std::size_t count = std::max(outcome.open.size(), outcome.closed.size());
      count > std::max({limits::kSpells, present.open.size(), present.closed.size()}))
    throw InputError("", fmt::format("its calendar would pass the limit of {} intervals", limits::kSpells));
  if (!say_the_same(before, changes.all)) changed();
  stored = std::move(changes);
  return outcome;
}

/// Gives the outcome. A list that an update clears takes the changes of its kind along.
Spells Handling::redefine_calendar(CalendarChanges& changes, Spells defined, const Spells& present) {
  std::erase_if(changes.all, [&](const CalendarChange& change) {
    return event_.cleared.contains(change.kind == CalendarChange::Kind::kClosed ? "closed" : "open");
  });
  changes.define(std::move(defined), present);
  for (const bool closes : {true, false}) {
    const char* field = closes ? "closed" : "open";
    if (!event_.given.contains(field)) continue;
    const std::vector<Spell>& list = closes ? changes.defined.closed : changes.defined.open;
    const std::set<Spell> listed(list.begin(), list.end());
    std::vector<std::string> times;
    for (const CalendarChange& change : changes.all) {
      if (change.kind == (closes ? CalendarChange::Kind::kClosed : CalendarChange::Kind::kOpen) &&
          change.spell.to > event_.received && !listed.contains(change.spell))
        times.push_back(wall_clock_text(plant_.zone, change.spell.from));
    }
    if (!times.empty())
      warn(fmt::format("{}: the time from {} was told on its own and stays; an opening with `usual` takes it back",
                       field, some_of(times)));
  }
  return changes.settle();
}

void Handling::change_machine_hours(CalendarChange::Kind kind) {
  MachineState& machine = known_machine();
  set_spells(machine.spec, change_calendar(machine.changes, spells_of(machine.spec), kind));
  if (kind == CalendarChange::Kind::kClosed && outcome_.changed) pause_for_closing(work_on(machine_));
}

void Handling::change_resource_hours(CalendarChange::Kind kind) {
  ResourceState& resource = known_resource();
  check_part_of(resource.spec, event_.spell.count, "count");
  set_spells(resource.spec, change_calendar(resource.changes, spells_of(resource.spec), kind));
  if (kind == CalendarChange::Kind::kClosed && outcome_.changed && !event_.spell.count)
    pause_for_closing(work_holding(resource.spec.id));
}

/// Work that the floor runs on through the night stops for a closing all the same, until it is seen to run again.
void Handling::pause_for_closing(const std::vector<Subject>& begun) {
  const Period closing{std::max(event_.spell.from, event_.received), event_.spell.to};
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

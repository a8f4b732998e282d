#include <fmt/format.h>

#include "scheduler/events/handlers.h"
#include "scheduler/model/calendar.h"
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

/// Gives the outcome for a calendar that has `present` now.
CalendarEntries change_calendar(EventContext& ctx, CalendarChanges& stored, const CalendarEntries& present,
                                const CalendarChange& change) {
  CalendarChanges changes = stored;
  if (changes.all.empty()) changes.defined = present;
  const Moment horizon = std::min(ctx.surely_past() - kPastChangesKept, earliest_begun(ctx.plant, ctx.event.received));
  std::erase_if(changes.all, [&](const CalendarChange& old) { return old.entry.to < horizon; });
  const std::vector<CalendarChange> before = changes.all;

  const CalendarEntry& entry = change.entry;
  if (entry.to <= ctx.event.received) ctx.warn("to: that time has passed");
  changes.add(change);
  for (const CalendarChange& old : before) {
    if (old.entry.to <= entry.from || old.entry.from >= entry.to) continue;
    if (ctx.is_older_than(old.stamp)) {
      ctx.warn(fmt::format("at: an event of {} is newer, and stands where the two overlap", utc_text(old.stamp.at)));
      changes.add(old);
    } else if (old.kind == change.kind && old.entry.count && entry.count &&
               (old.entry != entry || old.reason != change.reason)) {
      ctx.warn(fmt::format("count: it replaces the {} that was told before, where the two overlap", *old.entry.count));
    }
  }
  if (changes.all.size() > limits::kCalendarChanges)
    throw InputError("", fmt::format("its calendar would pass the limit of {} changes", limits::kCalendarChanges));
  CalendarEntries outcome = changes.settle();
  if (const std::size_t count = std::max(outcome.open.size(), outcome.closed.size());
      count > std::max({limits::kCalendarEntries, present.open.size(), present.closed.size()}))
    throw InputError("", fmt::format("its calendar would pass the limit of {} intervals", limits::kCalendarEntries));
  if (!say_the_same(before, changes.all)) ctx.changed();
  stored = std::move(changes);
  return outcome;
}

/// Work that the floor runs on through the night stops for a closing all the same, until it is seen to run again.
void pause_for_closing(EventContext& ctx, const CalendarEntry& entry, const std::vector<OperationView>& begun) {
  const Period closing{std::max(entry.from, ctx.event.received), entry.to};
  if (closing.length() <= 0) return;
  for (const OperationView& work : begun) {
    if (!work.progress.off_shift.empty())
      edit_operation(ctx, work).progress.off_shift = without(work.progress.off_shift, {closing});
    const auto row = std::ranges::find_if(ctx.plan.rows, [&](const Row& one) {
      return one.order == work.order.spec.id && one.operation == work.operation.id;
    });
    if (row != ctx.plan.rows.end() && row->end > closing.from)
      ctx.warn(fmt::format("from: {}/{} has begun, and must pause for it", row->order, row->operation));
  }
}

}  // namespace

/// A list that an update clears takes the changes of its kind along.
CalendarEntries redefine_calendar(EventContext& ctx, CalendarChanges& changes, CalendarEntries defined,
                                  const CalendarEntries& present, const GivenFields& fields) {
  std::erase_if(changes.all, [&](const CalendarChange& change) {
    return fields.cleared.contains(change.kind == CalendarChange::Kind::kClosed ? "closed" : "open");
  });
  changes.define(std::move(defined), present);
  for (const bool closes : {true, false}) {
    const char* field = closes ? "closed" : "open";
    if (!fields.given.contains(field)) continue;
    const std::vector<CalendarEntry>& list = closes ? changes.defined.closed : changes.defined.open;
    const std::set<CalendarEntry> listed(list.begin(), list.end());
    std::vector<std::string> times;
    for (const CalendarChange& change : changes.all) {
      if (change.kind == (closes ? CalendarChange::Kind::kClosed : CalendarChange::Kind::kOpen) &&
          change.entry.to > ctx.event.received && !listed.contains(change.entry))
        times.push_back(wall_clock_text(ctx.plant.zone, change.entry.from));
    }
    if (!times.empty())
      ctx.warn(fmt::format("{}: the time from {} was told on its own and stays; an opening with `usual` takes it back",
                           field, some_of(times)));
  }
  return changes.settle();
}

template <class Asset, bool kOpens>
void handle(EventContext& ctx, const event::ChangeHours<Asset, kOpens>& change) {
  using enum CalendarChange::Kind;
  auto& state = known_asset<Asset>(ctx, change.id);
  if constexpr (std::is_same_v<Asset, Resource>) check_part_of(state.spec, change.entry.count, "count");
  const CalendarChange told{!kOpens ? kClosed : change.usual ? kUsual : kOpen, change.entry, change.reason, ctx.stamp};
  set_entries(state.spec, change_calendar(ctx, state.changes, entries_of(state.spec), told));
  if (!kOpens && ctx.outcome.changed && !change.entry.count)
    pause_for_closing(ctx, change.entry, work_using<Asset>(ctx.plant, state.spec.id));
}

template void handle(EventContext&, const event::Close<Machine>&);
template void handle(EventContext&, const event::Close<Resource>&);
template void handle(EventContext&, const event::Open<Machine>&);
template void handle(EventContext&, const event::Open<Resource>&);

}  // namespace batsched

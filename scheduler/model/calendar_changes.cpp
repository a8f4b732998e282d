#include "scheduler/model/calendar_changes.h"

#include <algorithm>
#include <utility>

#include "scheduler/model/calendar.h"

namespace batsched {
namespace {

CalendarEntry& entry_in(CalendarEntry& entry) { return entry; }
CalendarEntry& entry_in(CalendarChange& change) { return change.entry; }

/// Adds what the holes leave of the item. They are sorted, and do not overlap.
template <class Item>
void add_remains(Item item, const std::vector<Period>& holes, std::vector<Item>& remains) {
  CalendarEntry& rest = entry_in(item);
  auto hole = std::ranges::partition_point(holes, [&](const Period& one) { return one.to <= rest.from; });
  for (; hole != holes.end() && hole->from < rest.to; ++hole) {
    if (rest.from < hole->from) entry_in(remains.emplace_back(item)).to = hole->from;
    if (rest.to <= hole->to) return;
    rest.from = hole->to;
  }
  remains.push_back(std::move(item));
}

/// The time of the `entries` that neither of the other lists has.
std::vector<Period> told_anew(const std::vector<CalendarEntry>& entries, const std::vector<CalendarEntry>& some,
                              const std::vector<CalendarEntry>& others) {
  std::set<CalendarEntry> known(some.begin(), some.end());
  known.insert(others.begin(), others.end());
  std::vector<Period> periods;
  for (const CalendarEntry& entry : entries) {
    if (!known.contains(entry)) periods.push_back({entry.from, entry.to});
  }
  return merged(std::move(periods));
}

}  // namespace

CalendarEntries entries_of(const Machine& machine) {
  CalendarEntries entries;
  for (const Period& period : machine.open) entries.open.push_back({period.from, period.to});
  for (const Period& period : machine.closed) entries.closed.push_back({period.from, period.to});
  return entries;
}

CalendarEntries entries_of(const Resource& resource) { return {resource.open, resource.closed}; }

void set_entries(Machine& machine, const CalendarEntries& entries) {
  machine.open.clear();
  machine.closed.clear();
  for (const CalendarEntry& entry : entries.open) machine.open.push_back({entry.from, entry.to});
  for (const CalendarEntry& entry : entries.closed) machine.closed.push_back({entry.from, entry.to});
}

void set_entries(Resource& resource, CalendarEntries entries) {
  resource.open = std::move(entries.open);
  resource.closed = std::move(entries.closed);
}

void CalendarChanges::add(const CalendarChange& change) {
  const std::vector<Period> hole{{change.entry.from, change.entry.to}};
  for (CalendarChange& old : std::exchange(all, {})) add_remains(std::move(old), hole, all);
  all.insert(std::ranges::find_if(all, [&](const auto& other) { return other.entry.from > change.entry.from; }),
             change);
}

void CalendarChanges::join_parts() {
  for (std::size_t index = all.size(); index-- > 1;) {
    CalendarChange continued = all[index - 1];
    continued.entry.from = std::exchange(continued.entry.to, all[index].entry.to);
    if (continued != all[index]) continue;
    all[index - 1].entry.to = continued.entry.to;
    all.erase(all.begin() + static_cast<std::ptrdiff_t>(index));
  }
}

void CalendarChanges::define(CalendarEntries entries, const CalendarEntries& present) {
  using enum CalendarChange::Kind;
  if (!all.empty()) {
    const std::vector<Period> opened = told_anew(entries.open, defined.open, present.open);
    const std::vector<Period> closed = told_anew(entries.closed, defined.closed, present.closed);
    for (CalendarChange& change : std::exchange(all, {}))
      change.kind == kUsual ? all.push_back(change) : add_remains(change, change.kind == kOpen ? closed : opened, all);
  }
  defined = std::move(entries);
}

CalendarEntries CalendarChanges::settle() {
  if (all.empty()) return std::exchange(defined, {});
  CalendarEntries told;
  std::vector<Period> openings;
  for (const CalendarChange& change : all) {
    if (change.kind == CalendarChange::Kind::kClosed) told.closed.push_back(change.entry);
    if (change.kind != CalendarChange::Kind::kOpen) continue;
    told.open.push_back(change.entry);
    openings.push_back({change.entry.from, change.entry.to});
  }
  CalendarEntries outcome{.open = defined.open};
  for (const CalendarEntry& entry : defined.closed) add_remains(entry, openings, outcome.closed);
  for (const auto list : {&CalendarEntries::open, &CalendarEntries::closed}) {
    // A definition that was exported holds the changes already, and leave must not count twice.
    std::erase_if(outcome.*list,
                  [&](const CalendarEntry& entry) { return std::ranges::binary_search(told.*list, entry); });
    std::ranges::copy(told.*list, std::back_inserter(outcome.*list));
  }
  return outcome;
}

}  // namespace batsched

#include "scheduler/model/calendar_changes.h"

#include <algorithm>
#include <utility>

#include "scheduler/model/calendar.h"

namespace batsched {
namespace {

Spell& spell_in(Spell& spell) { return spell; }
Spell& spell_in(CalendarChange& change) { return change.spell; }

/// Adds what the holes leave of the item. They are sorted, and do not overlap.
template <class Item>
void add_remains(Item item, const std::vector<Period>& holes, std::vector<Item>& remains) {
  Spell& rest = spell_in(item);
  auto hole = std::ranges::partition_point(holes, [&](const Period& one) { return one.to <= rest.from; });
  for (; hole != holes.end() && hole->from < rest.to; ++hole) {
    if (rest.from < hole->from) spell_in(remains.emplace_back(item)).to = hole->from;
    if (rest.to <= hole->to) return;
    rest.from = hole->to;
  }
  remains.push_back(std::move(item));
}

/// The time of the `spells` that neither of the other lists has.
std::vector<Period> told_anew(const std::vector<Spell>& spells, const std::vector<Spell>& some,
                              const std::vector<Spell>& others) {
  std::set<Spell> known(some.begin(), some.end());
  known.insert(others.begin(), others.end());
  std::vector<Period> periods;
  for (const Spell& spell : spells) {
    if (!known.contains(spell)) periods.push_back({spell.from, spell.to});
  }
  return merged(std::move(periods));
}

}  // namespace

Spells spells_of(const Machine& machine) {
  Spells spells;
  for (const Period& period : machine.open) spells.open.push_back({period.from, period.to});
  for (const Period& period : machine.closed) spells.closed.push_back({period.from, period.to});
  return spells;
}

Spells spells_of(const Resource& resource) { return {resource.open, resource.closed}; }

void set_spells(Machine& machine, const Spells& spells) {
  machine.open.clear();
  machine.closed.clear();
  for (const Spell& spell : spells.open) machine.open.push_back({spell.from, spell.to});
  for (const Spell& spell : spells.closed) machine.closed.push_back({spell.from, spell.to});
}

void set_spells(Resource& resource, Spells spells) {
  resource.open = std::move(spells.open);
  resource.closed = std::move(spells.closed);
}

void CalendarChanges::add(const CalendarChange& change) {
  const std::vector<Period> hole{{change.spell.from, change.spell.to}};
  for (CalendarChange& old : std::exchange(all, {})) add_remains(std::move(old), hole, all);
  all.insert(std::ranges::find_if(all, [&](const auto& other) { return other.spell.from > change.spell.from; }),
             change);
}

void CalendarChanges::join_parts() {
  for (std::size_t index = all.size(); index-- > 1;) {
    CalendarChange continued = all[index - 1];
    continued.spell.from = std::exchange(continued.spell.to, all[index].spell.to);
    if (continued != all[index]) continue;
    all[index - 1].spell.to = continued.spell.to;
    all.erase(all.begin() + static_cast<std::ptrdiff_t>(index));
  }
}

void CalendarChanges::define(Spells spells, const Spells& present) {
  using enum CalendarChange::Kind;
  if (!all.empty()) {
    const std::vector<Period> opened = told_anew(spells.open, defined.open, present.open);
    const std::vector<Period> closed = told_anew(spells.closed, defined.closed, present.closed);
    for (CalendarChange& change : std::exchange(all, {}))
      change.kind == kUsual ? all.push_back(change) : add_remains(change, change.kind == kOpen ? closed : opened, all);
  }
  defined = std::move(spells);
}

Spells CalendarChanges::settle() {
  if (all.empty()) return std::exchange(defined, {});
  Spells told;
  std::vector<Period> openings;
  for (const CalendarChange& change : all) {
    if (change.kind == CalendarChange::Kind::kClosed) told.closed.push_back(change.spell);
    if (change.kind != CalendarChange::Kind::kOpen) continue;
    told.open.push_back(change.spell);
    openings.push_back({change.spell.from, change.spell.to});
  }
  Spells outcome{.open = defined.open};
  for (const Spell& spell : defined.closed) add_remains(spell, openings, outcome.closed);
  for (const auto list : {&Spells::open, &Spells::closed}) {
    // A definition that was exported holds the changes already, and leave must not count twice.
    std::erase_if(outcome.*list, [&](const Spell& spell) { return std::ranges::binary_search(told.*list, spell); });
    std::ranges::copy(told.*list, std::back_inserter(outcome.*list));
  }
  return outcome;
}

}  // namespace batsched

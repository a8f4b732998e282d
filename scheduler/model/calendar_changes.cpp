#include "scheduler/model/calendar_changes.h"

#include <algorithm>
#include <utility>

namespace batsched {
namespace {

template <class Item, class SpellOf>
void cut_from(std::vector<Item>& items, const Spell& hole, SpellOf spell_of) {
  std::vector<Item> left;
  for (Item& item : items) {
    const Spell whole = spell_of(item);
    if (whole.to <= hole.from || whole.from >= hole.to) {
      left.push_back(std::move(item));
      continue;
    }
    if (whole.from < hole.from) spell_of(left.emplace_back(item)).to = hole.from;
    if (whole.to > hole.to) spell_of(left.emplace_back(item)).from = hole.to;
  }
  items = std::move(left);
}

bool lists(const std::vector<Spell>& spells, const Spell& spell) {
  return std::ranges::find(spells, spell) != spells.end();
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

void CalendarChanges::cut_out(const Spell& hole) {
  cut_from(all, hole, [](CalendarChange& change) -> Spell& { return change.spell; });
}

void CalendarChanges::add(const CalendarChange& change) {
  cut_out(change.spell);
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
  for (const auto& [list, opposite] : {std::pair{&Spells::open, kClosed}, {&Spells::closed, kOpen}}) {
    for (const Spell& spell : spells.*list) {
      if (all.empty() || lists(defined.*list, spell) || lists(present.*list, spell)) continue;
      std::vector<CalendarChange> agreeing;
      std::ranges::copy_if(all, std::back_inserter(agreeing),
                           [kind = opposite](const CalendarChange& change) { return change.kind != kind; });
      cut_out(spell);
      for (const CalendarChange& change : agreeing) add(change);
    }
  }
  defined = std::move(spells);
}

Spells CalendarChanges::settle() {
  if (all.empty()) return std::exchange(defined, {});
  Spells outcome = defined;
  for (const CalendarChange& change : all) {
    // A definition that was exported holds the changes already, and leave must not count twice.
    if (change.kind == CalendarChange::Kind::kClosed) std::erase(outcome.closed, change.spell);
    if (change.kind != CalendarChange::Kind::kOpen) continue;
    std::erase(outcome.open, change.spell);
    cut_from(outcome.closed, change.spell, [](Spell& spell) -> Spell& { return spell; });
  }
  for (const CalendarChange& change : all) {
    if (change.kind == CalendarChange::Kind::kClosed) outcome.closed.push_back(change.spell);
    if (change.kind == CalendarChange::Kind::kOpen) outcome.open.push_back(change.spell);
  }
  return outcome;
}

}  // namespace batsched

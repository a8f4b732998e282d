#include "scheduler/simulation/floor_crew.h"

#include "scheduler/model/needs.h"

namespace batsched {

void FloorCrew::add(const Resource& resource) {
  Crew& crew = crews_[resource.id];
  const std::vector<Headcount> headcount = hours_.headcount(resource);
  for (int unit = 0; unit < resource.count; ++unit) crew.closed.push_back(hours_.closed(headcount, unit));
  crew.use.resize(resource.count);
}

const WallCalendar& FloorCrew::calendar(const std::string& machine, const std::vector<Hold>& holds) {
  Key key{machine, {}};
  for (const Hold& hold : holds) {
    if (!crews_.at(hold.resource).closed[hold.unit].empty()) key.second.emplace_back(hold.resource, hold.unit);
  }
  if (const auto known = calendars_.find(key); known != calendars_.end()) return known->second;
  std::vector<Period> closed = closed_.at(machine);
  for (const auto& [resource, unit] : key.second) closed = joined(std::move(closed), crews_.at(resource).closed[unit]);
  return calendars_.emplace(std::move(key), std::move(closed)).first->second;
}

bool FloorCrew::find(const Plant& plant, const Search& search, Moment now, std::vector<Hold>& holds, Moment& wake) {
  return !any_down(holds) && find_from(plant, search, 0, now, holds, wake);
}

bool FloorCrew::find_from(const Plant& plant, const Search& search, std::size_t need, Moment now,
                          std::vector<Hold>& holds, Moment& wake) {
  if (const Moment opens = calendar(search.machine, holds).place(now, search.stretch, true).from; opens > now) {
    wake = std::min(wake, opens);
    return false;
  }
  if (need == search.needs.size()) return true;
  const During during = search.needs[need].during;
  for (const ResourceState* resource : able_to_meet(plant, search.needs[need])) {
    const Crew& crew = crews_.at(resource->spec.id);
    Hold hold{resource->spec.id, during};
    const auto alike = [&](const Hold& other) { return other.resource == hold.resource && other.during == during; };
    if (crew.down || (search.planned != nullptr && std::none_of(search.planned->begin(), search.planned->end(), alike)))
      continue;
    const auto is_free = [&](int unit) {
      const auto same = [&](const Hold& other) { return other.resource == hold.resource && other.unit == unit; };
      return unit < std::ssize(crew.use) && crew.use[unit] == Use::kFree &&
             std::none_of(holds.begin(), holds.end(), same);
    };
    // The planned unit, and else the first, which is there whenever any other is.
    std::vector<int> units;
    for (const Hold& planned : search.planned != nullptr ? *search.planned : std::vector<Hold>()) {
      if (alike(planned) && is_free(planned.unit)) units.push_back(planned.unit);
    }
    while (hold.unit < std::ssize(crew.use) && !is_free(hold.unit)) ++hold.unit;
    if (is_free(hold.unit)) units.push_back(hold.unit);
    for (const int unit : units) {
      holds.push_back({hold.resource, during, unit});
      if (find_from(plant, search, need + 1, now, holds, wake)) return true;
      holds.pop_back();
    }
  }
  return false;
}

void FloorCrew::take(const std::vector<Hold>& holds, bool idle) {
  for (const Hold& hold : holds)
    crews_.at(hold.resource).use[hold.unit] = idle && hold.during == During::kAll ? Use::kIdle : Use::kBusy;
}

void FloorCrew::release(const std::vector<Hold>& holds) {
  for (const Hold& hold : holds) crews_.at(hold.resource).use[hold.unit] = Use::kFree;
}

bool FloorCrew::will_come(const Plant& plant, const Need& need) const {
  const auto able = able_to_meet(plant, need);
  return std::any_of(able.begin(), able.end(), [&](const ResourceState* resource) {
    const std::vector<Use>& use = crews_.at(resource->spec.id).use;
    return std::count(use.begin(), use.end(), Use::kIdle) < std::ssize(use);
  });
}

int FloorCrew::free_units(const std::string& resource) const {
  const auto crew = crews_.find(resource);
  return crew == crews_.end()
             ? 0
             : static_cast<int>(std::count(crew->second.use.begin(), crew->second.use.end(), Use::kFree));
}

bool FloorCrew::any_down(const std::vector<Hold>& holds) const {
  return std::any_of(holds.begin(), holds.end(), [&](const Hold& hold) { return crews_.at(hold.resource).down; });
}

void FloorCrew::add_busy(const std::vector<Hold>& holds, Time time) {
  for (const Hold& hold : holds) crews_.at(hold.resource).busy += time;
}

double FloorCrew::highest_load(Period period) const {
  double highest = 0;
  for (const auto& [id, crew] : crews_) {
    Time open = 0;
    for (const std::vector<Period>& closed : crew.closed) open += WallCalendar(closed).open_time(period);
    if (open > 0) highest = std::max(highest, static_cast<double>(crew.busy) / static_cast<double>(open));
  }
  return highest;
}

}  // namespace batsched

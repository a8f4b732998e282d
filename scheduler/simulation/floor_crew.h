#pragma once

#include <map>

#include "scheduler/model/calendar.h"
#include "scheduler/model/working_hours.h"

namespace batsched {

/// The people and tools of a simulated floor: who is there, and who is taken.
class FloorCrew {
 public:
  /// One phase of work that looks for what it needs.
  struct Search {
    const std::string& machine;
    std::vector<Need> needs;
    const std::vector<Hold>* planned;  ///< If given, only these resources will do.
    Time stretch = 1;                  ///< For which all must be there from now on.
  };

  FloorCrew(const date::time_zone* zone, Period window) : hours_(zone, window) {}

  void add(const Machine& machine) {
    calendars_.emplace(Key{machine.id, {}}, closed_[machine.id] = hours_.closed(machine));
  }
  void add(const Resource& resource);
  void set_down(const std::string& resource, bool down) { crews_.at(resource).down = down; }

  /// Adds a free unit to `holds` for each need, or else fails and lowers `wake` to when a calendar may help.
  bool find(const Plant& plant, const Search& search, Moment now, std::vector<Hold>& holds, Moment& wake);
  /// `idle` marks holds that will not be given back before their work has found its other needs.
  void take(const std::vector<Hold>& holds, bool idle);
  void release(const std::vector<Hold>& holds);
  /// Whether the need can be met without waiting for idle holds, which may be waiting for us.
  bool will_come(const Plant& plant, const Need& need) const;

  int free_units(const std::string& resource) const;
  bool any_down(const std::vector<Hold>& holds) const;
  /// Open while the machine and all the holds are there.
  const WallCalendar& calendar(const std::string& machine, const std::vector<Hold>& holds);

  void add_busy(const std::vector<Hold>& holds, Time time);
  /// The busy share of the busiest resource.
  double highest_load(Period period) const;

 private:
  enum class Use { kFree, kBusy, kIdle };
  struct Crew {
    std::vector<std::vector<Period>> closed;  ///< By unit.
    std::vector<Use> use;
    bool down = false;
    Time busy = 0;
  };
  using Key = std::pair<std::string, std::vector<std::pair<std::string, int>>>;

  bool find_from(const Plant& plant, const Search& search, std::size_t need, Moment now, std::vector<Hold>& holds,
                 Moment& wake);

  WorkingHours hours_;
  std::map<std::string, std::vector<Period>> closed_;  ///< By machine.
  std::map<std::string, Crew> crews_;
  std::map<Key, WallCalendar> calendars_;
};

}  // namespace batsched

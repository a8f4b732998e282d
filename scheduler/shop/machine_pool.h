#pragma once

#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "scheduler/model/plant.h"
#include "scheduler/search/problem.h"
#include "scheduler/shop/run_clock.h"

namespace batsched {

/// The machines that work can be planned on, as the search's workplaces, and which of them an operation may use.
class MachinePool {
 public:
  /// Calendars cover `window`; workplace times count from `now`.
  MachinePool(const Plant& plant, Moment now, Period window);

  int index_of(const std::string& id) const;
  int family(const std::string& name);
  Tooling tooling(int machine, const std::string& family_name);

  RunClock clock_of(int machine, const Progress& progress) const;

  /// None if it cannot be planned from `release` on; then `why_none` says why.
  std::vector<Option> options(const OrderState& order, const Operation& operation, Time release) const;
  std::string why_none(const OrderState& order, const Operation& operation) const;
  /// Why work cannot be on a machine that is not in the pool: "is down", for one.
  std::string absence(const std::string& id) const;

  std::vector<Workplace> workplaces;
  std::vector<const MachineState*> states;
  std::vector<Time> longest_stretch_later;  ///< Beyond the window.

 private:
  void add(const MachineState& machine, std::vector<Period> closed);
  int setup_row(int machine, const std::string& family_name) const;
  bool fits(int machine, Time release, Time duration, bool no_pause) const;

  const Plant& plant_;
  Moment now_;
  Period window_;
  std::unordered_map<std::string_view, int> by_id_;
  std::unordered_map<std::string_view, std::vector<int>> by_capability_;
  std::unordered_map<std::string, int> families_;
  std::vector<std::map<std::string_view, int>> setup_rows_;
  std::map<std::vector<Period>, std::shared_ptr<const Calendar>> calendars_;
};

}  // namespace batsched

#pragma once

#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "scheduler/model/plant.h"
#include "scheduler/timing/problem.h"

namespace batsched {

/// The machines that work can be planned on, as the search's workplaces, and which of them an operation may use.
class MachinePool {
 public:
  /// Calendars cover `window`; workplace times count from `now`.
  MachinePool(const Plant& plant, Moment now, Period window);

  int index_of(const std::string& id) const;
  /// Without its row, which depends on the machine.
  SetupState setup_state(const Order& order, const Operation& operation);
  void set_up(int machine, const Order& order, const Operation& operation);
  /// A further workplace: the machine from the end of that work on. No option that is made later has it.
  int add_stretch(int machine, Moment end, const Order& order, const Operation& operation);
  /// Null if nothing is closed. Equal lists share one.
  std::shared_ptr<const Calendar> calendar_of(const std::vector<Period>& closed);
  /// Takes the machine out of all options. `why` follows "which".
  void block(int machine, std::string why) { blocked_.emplace(machine, std::move(why)); }

  /// None if it cannot be planned from `release` on; then `why_none` says why.
  std::vector<Option> options(const OrderState& order, const Operation& operation, Time release) const;
  std::string why_none(const OrderState& order, const Operation& operation) const;
  /// Why work cannot be on a machine that is not in the pool: "is down", for one.
  std::string absence(const std::string& id) const;

  std::vector<Workplace> workplaces;
  std::vector<const MachineState*> states;
  std::vector<Time> longest_stretch_later;  ///< Beyond the window.

 private:
  int number_of(const std::string& name);
  void add(const MachineState& machine, const std::vector<Period>& closed);
  int setup_row(int machine, const std::string& family_name) const;
  bool fits(int machine, Time release, Time duration, bool no_pause) const;

  const Plant& plant_;
  Moment now_;
  Period window_;
  std::unordered_map<std::string_view, int> by_id_;
  std::unordered_map<std::string_view, std::vector<int>> by_capability_;
  std::unordered_map<std::string, int> numbers_;  ///< Of families and steps.
  bool own_setups_ = false;
  std::map<int, std::string> blocked_;
  std::map<std::vector<Period>, std::shared_ptr<const Calendar>> calendars_;
};

/// Why work cannot be planned with a machine or resource, which is null if it is not known: "is down", for one.
std::string absence_of(const Availability* availability);

}  // namespace batsched

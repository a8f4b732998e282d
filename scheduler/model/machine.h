#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "scheduler/model/resource.h"
#include "scheduler/model/setup_matrix.h"

namespace batsched {

/// The family of a machine whose setup was cut short. No event can name it, since names end at a NUL.
inline const std::string kSetUpForNothing(1, '\0');

struct Machine {
  std::string id;
  std::map<std::string, double> capabilities;  ///< Name to speed.
  std::optional<std::string> family;           ///< What it is set up for, if known.
  Time default_setup = 0;
  SetupMatrix setups;
  std::vector<Shift> shifts;
  std::vector<Period> open;
  std::vector<Period> closed;
  bool unlimited = false;
  int capacity = 1;
  double batch = 0;  ///< The load that it takes in one run, if it is an oven.
  std::vector<Need> needs;
  double efficiency = 1;  ///< At 0.5, all its work takes twice the routing's time. Setups do not.
  bool operator==(const Machine&) const = default;

  /// Whether work goes through it in turn, with setups between.
  bool has_queue() const { return !unlimited && capacity == 1; }
  bool is_oven() const { return batch > 0; }

  /// The row of `setups` for a change from that family. After a setup that was cut short it is the worst, unless there
  /// is a default.
  int setup_row(const std::string& from) const {
    return from == kSetUpForNothing && default_setup == 0 ? setups.worst_row() : setups.row_of(from);
  }

  Time setup_time(const std::optional<std::string>& from, const std::string& to) const {
    if (!has_queue() || !from || *from == to) return 0;
    return setups.at(setup_row(*from), setups.row_of(to), default_setup);
  }
};

/// Throws InputError for fields that contradict each other, with `path` before the name. Gives a warning, or nothing.
std::string check_machine(const Machine& machine, const std::string& path = "");

}  // namespace batsched

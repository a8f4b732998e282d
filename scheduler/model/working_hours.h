#pragma once

#include <map>
#include <vector>

#include "scheduler/model/plant.h"

namespace batsched {

/// Turns shifts into times, within one window. Machines with the same shifts share the work.
class WorkingHours {
 public:
  WorkingHours(const date::time_zone* zone, Period window) : zone_(zone), window_(window) {}

  /// Outside its shifts and overtime, and its holidays. Merged.
  std::vector<Period> closed(const Machine& machine);
  /// Its recent breakdowns and the present one, up to the estimate or else the window's end. Merged.
  std::vector<Period> down(const MachineState& machine) const;
  /// Both of the above. For work that runs on `off_shift`, the machine is not closed then.
  std::vector<Period> unavailable(const MachineState& machine, const std::vector<Period>& off_shift = {});

  /// No open stretch that ends between the window's end and `until` is longer than this. It is 0 if the machine never
  /// opens then. Shifts repeat weekly, so this needs no calendar of all those years.
  Time longest_stretch_later(const MachineState& machine, Moment until) const;

 private:
  const std::vector<Period>& shift_times(const std::vector<Shift>& shifts);
  std::vector<Period> clipped(std::vector<Period> intervals) const;

  const date::time_zone* zone_;
  Period window_;
  std::map<std::vector<Shift>, std::vector<Period>> shift_times_;
};

}  // namespace batsched

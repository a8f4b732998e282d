#pragma once

#include <map>
#include <vector>

#include "scheduler/model/plant.h"

namespace batsched {

/// Turns shifts into times, within one window. Machines with the same shifts share the work.
class WorkingHours {
 public:
  WorkingHours(const date::time_zone* zone, Interval window) : zone_(zone), window_(window) {}

  /// Outside its shifts and overtime, and its holidays. Merged.
  std::vector<Interval> closed(const Machine& machine);
  /// Its recent breakdowns and the present one, up to the estimate or else the window's end. Merged.
  std::vector<Interval> down(const MachineState& machine) const;
  /// Both of the above.
  std::vector<Interval> unavailable(const MachineState& machine);

 private:
  const std::vector<Interval>& shift_times(const std::vector<Shift>& shifts);
  std::vector<Interval> clipped(std::vector<Interval> intervals) const;

  const date::time_zone* zone_;
  Interval window_;
  std::map<std::vector<Shift>, std::vector<Interval>> shift_times_;
};

}  // namespace batsched

#pragma once

#include <map>
#include <vector>

#include "scheduler/model/plant.h"

namespace batsched {

/// How many of a resource are there, from a moment until the next entry's.
struct Headcount {
  Moment from;
  int count = 0;
};

/// Turns shifts into times, within one window. Those with the same shifts share the work.
class WorkingHours {
 public:
  WorkingHours(const date::time_zone* zone, Period window) : zone_(zone), window_(window) {}

  /// Outside its shifts and overtime, and its holidays. Merged.
  std::vector<Period> closed(const Machine& machine);
  /// When the plant is closed: all of these are that can hold work up. Merged.
  std::vector<Period> closed(const std::vector<const Machine*>& machines);
  /// Its recent breakdowns and the present one, up to the estimate or else the window's end. Merged.
  std::vector<Period> down(const Availability& availability) const;
  /// Both of the above. For work that runs on `off_shift`, the machine is not closed then.
  std::vector<Period> unavailable(const MachineState& machine, const std::vector<Period>& off_shift = {});

  /// By its calendar, whether it is down or not: those of the fullest shift or overtime, less all who are on leave.
  std::vector<Headcount> headcount(const Resource& resource);
  /// When no more than `unit` are there. Merged.
  std::vector<Period> closed(const std::vector<Headcount>& headcount, int unit) const;
  std::vector<Period> closed(const Resource& resource, int unit) { return closed(headcount(resource), unit); }
  std::vector<Period> unavailable(const ResourceState& resource, int unit, const std::vector<Period>& off_shift = {});
  /// When any of the holds is unavailable that `phase` needs.
  std::vector<Period> away(const Plant& plant, const std::vector<Hold>& holds, During phase,
                           const std::vector<Period>& off_shift = {});

  /// No open stretch that ends between the window's end and `until` is longer than this. It is 0 if the machine never
  /// opens then. Shifts repeat weekly, so this needs no calendar of all those years.
  Time longest_stretch_later(const MachineState& machine, Moment until) const;
  Time longest_stretch_later(const ResourceState& resource, int unit, Moment until) const;

 private:
  std::vector<Period> closed_or_down(std::vector<Period> closed, const Availability& availability,
                                     const std::vector<Period>& off_shift) const;
  const std::vector<Period>& shift_times(const std::vector<Shift>& shifts);
  std::vector<Period> clipped(std::vector<Period> intervals) const;

  const date::time_zone* zone_;
  Period window_;
  std::map<std::vector<Shift>, std::vector<Period>> shift_times_;
};

/// The shifts in which the resource's unit is there; none if it never is, or has no shifts.
std::vector<Shift> shifts_of(const Resource& resource, int unit);

/// The longest time, week after week, in which each of the plans has a shift. An empty plan is always open.
Time longest_common_shift(const std::vector<std::vector<Shift>>& plans);

}  // namespace batsched

#pragma once

#include <map>
#include <memory>
#include <vector>

#include "scheduler/model/calendar.h"

namespace batsched {

/// Makes the calendar that is open while two others are. Null is always open. Many pairs have the same hours in
/// common, and those share one calendar.
class CommonHours {
 public:
  const Calendar* of(const Calendar* one, const Calendar* other) {
    if (one == nullptr || one == other) return other;
    return other == nullptr ? one : of_two(one, other);
  }
  /// Forgets all if it has grown past a few megabytes. What it has given is then gone.
  void trim();

 private:
  const Calendar* of_two(const Calendar* one, const Calendar* other);

  std::map<std::pair<const Calendar*, const Calendar*>, const Calendar*> by_pair_;
  std::map<std::vector<Interval>, std::shared_ptr<const Calendar>> by_closed_hours_;
  std::size_t intervals_ = 0;
};

}  // namespace batsched

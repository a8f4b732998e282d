#pragma once

#include <vector>

#include "scheduler/model/calendar.h"

namespace batsched {

/// Open while all of some calendars are. It answers as a Calendar does.
class JointCalendar {
 public:
  void reset(const Calendar* first) {
    parts_.clear();
    add(first);
  }
  /// Null is always open.
  void add(const Calendar* part) {
    if (part != nullptr && std::count(parts_.begin(), parts_.end(), part) == 0) parts_.push_back(part);
  }

  Interval place(Time ready, Time work, bool unbroken) const {
    if (parts_.empty() || work == 0) return {ready, ready + work};
    return parts_.size() == 1 ? parts_[0]->place(ready, work, unbroken) : place_in_all(ready, work, unbroken);
  }
  Time before_working(Time end, Time work) const;
  std::vector<Interval> closed_within(Interval window) const;

 private:
  Interval place_in_all(Time ready, Time work, bool unbroken) const;

  std::vector<const Calendar*> parts_;
};

}  // namespace batsched

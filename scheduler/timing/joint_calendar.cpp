#include "scheduler/timing/joint_calendar.h"

namespace batsched {

Interval JointCalendar::place_in_all(Time ready, Time work, bool unbroken) const {
  Time start = kNever;
  for (Time at = ready;;) {
    const Interval* closed = parts_[0]->next_closed(at);
    for (std::size_t part = 1; part < parts_.size(); ++part) {
      const Interval* next = parts_[part]->next_closed(at);
      if (next->from < closed->from) closed = next;
    }
    if (at + work <= closed->from) return {std::min(start, at), at + work};
    if (at < closed->from && !unbroken) {
      start = std::min(start, at);
      work -= closed->from - at;
    }
    at = closed->to;
  }
}

Time JointCalendar::before_working(Time end, Time work) const {
  while (work > 0) {
    const Interval* closed = nullptr;
    for (const Calendar* part : parts_) {
      const Interval* last = part->last_closed(end);
      if (last != nullptr && (closed == nullptr || last->to > closed->to)) closed = last;
    }
    if (closed == nullptr || end - work >= closed->to) break;
    work -= std::max<Time>(0, end - closed->to);
    end = closed->from;
  }
  return end - work;
}

std::vector<Interval> JointCalendar::closed_within(Interval window) const {
  std::vector<Interval> closed;
  for (const Calendar* part : parts_) closed = joined(std::move(closed), part->closed_within(window));
  return closed;
}

}  // namespace batsched

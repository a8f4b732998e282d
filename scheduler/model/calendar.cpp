#include "scheduler/model/calendar.h"

#include <bit>

namespace batsched {

std::vector<Interval> merged(std::vector<Interval> intervals) {
  std::sort(intervals.begin(), intervals.end());
  std::vector<Interval> result;
  for (const Interval& interval : intervals) {
    if (interval.to <= interval.from) continue;
    if (!result.empty() && interval.from <= result.back().to) {
      result.back().to = std::max(result.back().to, interval.to);
    } else {
      result.push_back(interval);
    }
  }
  return result;
}

std::vector<Interval> without(const std::vector<Interval>& intervals, const std::vector<Interval>& holes) {
  std::vector<Interval> result;
  auto hole = holes.begin();
  for (Interval rest : intervals) {
    for (; hole != holes.end() && hole->from < rest.to; ++hole) {
      if (hole->from > rest.from) result.push_back({rest.from, hole->from});
      rest.from = std::max(rest.from, hole->to);
      if (hole->to > rest.to) break;
    }
    if (rest.from < rest.to) result.push_back(rest);
  }
  return result;
}

Calendar::Calendar(std::vector<Interval> closed) : closed_(merged(std::move(closed))) {
  const std::size_t buckets = 4 * closed_.size() + 1;
  if (!closed_.empty()) {
    origin_ = closed_.front().from;
    const auto span = static_cast<std::uint64_t>(closed_.back().to - origin_);
    bucket_bits_ = static_cast<int>(std::bit_width(span / buckets));
  }
  closed_.push_back({4 * kNever, 4 * kNever});
  std::uint32_t first = 0;
  for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
    while (closed_[first].to <= origin_ + (static_cast<Time>(bucket) << bucket_bits_)) ++first;
    first_in_bucket_.push_back(first);
  }
}

std::vector<Interval> Calendar::closed_within(Interval window) const {
  std::vector<Interval> result;
  for (const Interval* next = next_closed(window.from); next->from < window.to; ++next) {
    result.push_back({std::max(next->from, window.from), std::min(next->to, window.to)});
  }
  return result;
}

Time Calendar::before_working(Time end, Time work) const {
  if (work == 0) return end;
  const Interval* next = next_closed(end);
  Time start = std::min(end, next->from) - work;
  while (next != closed_.data() && start < (--next)->to) start -= next->to - next->from;
  return start;
}

Time Calendar::open_time(Interval window) const {
  if (window.to <= window.from) return 0;
  Time open = window.to - window.from;
  for (const Interval& closed : closed_within(window)) open -= closed.to - closed.from;
  return open;
}

}  // namespace batsched

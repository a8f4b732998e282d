#include "scheduler/model/calendar.h"

#include <bit>

namespace batsched {

template <class When>
std::vector<Between<When>> merged(std::vector<Between<When>> intervals) {
  if (!std::is_sorted(intervals.begin(), intervals.end())) std::sort(intervals.begin(), intervals.end());
  std::vector<Between<When>> result;
  for (const Between<When>& interval : intervals) {
    if (interval.to <= interval.from) continue;
    if (!result.empty() && interval.from <= result.back().to) {
      result.back().to = std::max(result.back().to, interval.to);
    } else {
      result.push_back(interval);
    }
  }
  return result;
}

template <class When>
std::vector<Between<When>> without(const std::vector<Between<When>>& intervals,
                                   const std::vector<Between<When>>& holes) {
  std::vector<Between<When>> result;
  auto hole = holes.begin();
  for (Between<When> rest : intervals) {
    for (; hole != holes.end() && hole->from < rest.to; ++hole) {
      if (hole->from > rest.from) result.push_back({rest.from, hole->from});
      rest.from = std::max(rest.from, hole->to);
      if (hole->to > rest.to) break;
    }
    if (rest.from < rest.to) result.push_back(rest);
  }
  return result;
}

template <class When>
BasicCalendar<When>::BasicCalendar(std::vector<Between<When>> closed) : closed_(merged(std::move(closed))) {
  const std::size_t buckets = 4 * closed_.size() + 1;
  if (!closed_.empty()) {
    origin_ = closed_.front().from;
    const auto span = static_cast<std::uint64_t>(closed_.back().to - origin_);
    bucket_bits_ = static_cast<int>(std::bit_width(span / buckets));
  }
  closed_.push_back({When(4 * kNever), When(4 * kNever)});
  Time sum = 0;
  for (const Between<When>& interval : closed_) {
    closed_before_.push_back(sum);
    sum += interval.to - interval.from;
  }
  std::uint32_t first = 0;
  for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
    while (closed_[first].to <= origin_ + (static_cast<Time>(bucket) << bucket_bits_)) ++first;
    first_in_bucket_.push_back(first);
  }
}

template <class When>
std::vector<Between<When>> BasicCalendar<When>::closed_within(Between<When> window) const {
  std::vector<Between<When>> result;
  for (const Between<When>* next = next_closed(window.from); next->from < window.to; ++next) {
    result.push_back({std::max(next->from, window.from), std::min(next->to, window.to)});
  }
  return result;
}

template <class When>
When BasicCalendar<When>::before_working(When end, Time work) const {
  if (work == 0) return end;
  const Between<When>* next = next_closed(end);
  When start = std::min(end, next->from) - work;
  while (next != closed_.data() && start < (--next)->to) start -= next->to - next->from;
  return start;
}

template <class When>
Time BasicCalendar<When>::open_time(Between<When> window) const {
  return window.to <= window.from ? 0 : open_clock(window.to) - open_clock(window.from);
}

template std::vector<Interval> merged(std::vector<Interval>);
template std::vector<Period> merged(std::vector<Period>);
template std::vector<Interval> without(const std::vector<Interval>&, const std::vector<Interval>&);
template std::vector<Period> without(const std::vector<Period>&, const std::vector<Period>&);
template class BasicCalendar<Time>;
template class BasicCalendar<Moment>;

std::shared_ptr<const Calendar> counted_from(Moment now, const std::vector<Period>& closed) {
  std::vector<Interval> intervals;
  intervals.reserve(closed.size());
  for (const Period& period : closed) intervals.push_back({period.from - now, period.to - now});
  return std::make_shared<const Calendar>(std::move(intervals));
}

}  // namespace batsched

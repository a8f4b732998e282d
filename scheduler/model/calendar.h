#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "scheduler/model/time.h"

namespace batsched {

/// Sorts intervals, joins those that touch and drops the empty ones.
std::vector<Interval> merged(std::vector<Interval> intervals);

/// The parts of `intervals` that lie outside all `holes`. Both must be merged.
std::vector<Interval> without(const std::vector<Interval>& intervals, const std::vector<Interval>& holes);

/// The shortest open stretch in which work can begin.
constexpr Time stretch_needed(Time work, bool unbroken) { return unbroken ? work : std::min<Time>(work, 1); }

/// When a machine cannot work. Outside the closed intervals it is open. Look-ups take constant time.
class Calendar {
 public:
  explicit Calendar(std::vector<Interval> closed = {});

  bool always_open() const { return closed_.size() == 1; }
  std::vector<Interval> closed_within(Interval window) const;

  /// When `work` of open time, begun at `from`, is done.
  Time after_working(Time from, Time work) const { return work == 0 ? from : place(from, work, false).to; }

  /// The earliest start and end, from `ready` on, of `work` > 0. It pauses while closed, unless `unbroken`.
  Interval place(Time ready, Time work, bool unbroken) const {
    const Interval* next = next_closed(ready);
    for (const Time needed = unbroken ? work : 1; ready + needed > next->from; ++next) ready = next->to;
    Time end = ready + work;
    for (; end > next->from; ++next) end += next->to - next->from;
    return {ready, end};
  }

  /// The latest moment that leaves `work` of open time before `end`.
  Time before_working(Time end, Time work) const;
  Time open_time(Interval window) const;

 private:
  /// The first closed interval that ends after `time`.
  const Interval* next_closed(Time time) const {
    const auto bucket = static_cast<std::size_t>(std::max<Time>(0, time - origin_) >> bucket_bits_);
    const Interval* next = &closed_[first_in_bucket_[std::min(bucket, first_in_bucket_.size() - 1)]];
    while (next->to <= time) ++next;
    return next;
  }

  std::vector<Interval> closed_;  ///< Ends with one that is never reached.
  std::vector<std::uint32_t> first_in_bucket_;
  Time origin_ = 0;
  int bucket_bits_ = 0;
};

}  // namespace batsched

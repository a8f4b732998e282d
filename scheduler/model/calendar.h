#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "scheduler/model/time.h"

namespace batsched {

/// Sorts intervals, joins those that touch and drops the empty ones.
template <class When>
std::vector<Between<When>> merged(std::vector<Between<When>> intervals);

/// Both lists as one. Merged.
template <class When>
std::vector<Between<When>> joined(std::vector<Between<When>> some, const std::vector<Between<When>>& others) {
  some.insert(some.end(), others.begin(), others.end());
  return merged(std::move(some));
}

/// The parts of `intervals` that lie outside all `holes`. Both must be merged.
template <class When>
std::vector<Between<When>> without(const std::vector<Between<When>>& intervals,
                                   const std::vector<Between<When>>& holes);

/// The shortest open stretch in which work can begin.
constexpr Time stretch_needed(Time work, bool unbroken) { return unbroken ? work : std::min<Time>(work, 1); }

/// When a machine or a resource cannot work. Outside the closed intervals it is open. Look-ups take constant time.
template <class When>
class BasicCalendar {
 public:
  explicit BasicCalendar(std::vector<Between<When>> closed = {});

  bool always_open() const { return closed_.size() == 1; }
  std::vector<Between<When>> closed_within(Between<When> window) const;

  /// When `work` of open time, begun at `from`, is done.
  When after_working(When from, Time work) const { return work == 0 ? from : place(from, work, false).to; }

  /// The earliest start and end, from `ready` on, of `work` > 0. It pauses while closed, unless `unbroken`.
  Between<When> place(When ready, Time work, bool unbroken) const {
    const Between<When>* next = next_closed(ready);
    for (const Time needed = unbroken ? work : 1; ready + needed > next->from; ++next) ready = next->to;
    When end = ready + work;
    for (; end > next->from; ++next) end += next->to - next->from;
    return {ready, end};
  }

  /// The latest moment that leaves `work` of open time before `end`.
  When before_working(When end, Time work) const;
  Time open_time(Between<When> window) const;
  /// A clock that stands still while the calendar is closed. Only differences mean anything.
  Time open_clock(When time) const {
    const Between<When>* next = next_closed(time);
    return (std::min(time, next->from) - When()) - closed_before_[next - closed_.data()];
  }

  /// The first closed interval that ends after `time`.
  const Between<When>* next_closed(When time) const {
    const auto bucket = static_cast<std::size_t>(std::max<Time>(0, time - origin_) >> bucket_bits_);
    const Between<When>* next = &closed_[first_in_bucket_[std::min(bucket, first_in_bucket_.size() - 1)]];
    while (next->to <= time) ++next;
    return next;
  }

  /// The last closed interval that begins before `time`; null if there is none.
  const Between<When>* last_closed(When time) const {
    const Between<When>* next = next_closed(time);
    return next->from < time ? next : next == closed_.data() ? nullptr : next - 1;
  }

 private:
  std::vector<Between<When>> closed_;  ///< Ends with one that is never reached.
  std::vector<std::uint32_t> first_in_bucket_;
  When origin_{};
  int bucket_bits_ = 0;
  std::vector<Time> closed_before_;  ///< By closed interval: the length of all earlier ones.
};

/// Counted from now, for the search.
using Calendar = BasicCalendar<Time>;
using WallCalendar = BasicCalendar<Moment>;

/// Null is always open.
inline Time open_clock(const Calendar* calendar, Time time) {
  return calendar == nullptr ? time : calendar->open_clock(time);
}

std::shared_ptr<const Calendar> counted_from(Moment now, const std::vector<Period>& closed);

}  // namespace batsched

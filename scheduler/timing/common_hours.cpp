#include "scheduler/timing/common_hours.h"

namespace batsched {

const Calendar* CommonHours::of_two(const Calendar* one, const Calendar* other) {
  const Calendar*& common = by_pair_[{one, other}];
  if (common != nullptr) return common;
  constexpr Interval kAlways{-kNever, 2 * kNever};
  const auto [entry, is_new] =
      by_closed_hours_.try_emplace(joined(one->closed_within(kAlways), other->closed_within(kAlways)));
  if (is_new) {
    entry->second = std::make_shared<const Calendar>(entry->first);
    intervals_ += entry->first.size();
  }
  return common = entry->second.get();
}

void CommonHours::trim() {
  constexpr std::size_t kMostIntervals = 100'000;
  if (intervals_ > kMostIntervals) *this = {};
}

}  // namespace batsched

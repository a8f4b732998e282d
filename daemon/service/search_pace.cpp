#include "daemon/service/search_pace.h"

#include <algorithm>
#include <utility>

namespace batsched {
namespace {

constexpr int kMostEagerDoublings = 6;
/// A slice does not know of the reports that come while it runs, so it must not be too long.
constexpr int kMostDoublingsUnderReports = 4;
constexpr int kMostIdleDoublings = 9;
constexpr Time kTryPatience = 100;
constexpr Time kLongestTrySlice = 200;
constexpr Time kLongestTry = kSecond;
constexpr Time kRestPerTry = 200;

Time first_slice(SearchPace::Size size) { return 40 + size.tasks / 20; }

}  // namespace

void SearchPace::renew(const Limits& limits) {
  const Pause try_pause = try_pause_;
  *this = {};
  limits_ = limits;
  try_pause_ = try_pause;
  if (limits.eager == 0) limits_.idle = 0;
  eager_left_ = limits_.eager;
  idle_left_ = limits_.idle;
}

bool SearchPace::note_progress(bool between_slices) {
  if ((running_ != Running::kEager && !between_slices) || tried_) return false;
  eager_left_ = limits_.eager;
  idle_left_ = limits_.idle;
  fruitless_ = 0;
  slices_ = std::min(slices_, kMostDoublingsUnderReports);
  return true;
}

void SearchPace::spare(Moment now) {
  constexpr Time kLeftAlone = 10 * kSecond;
  fruitless_ = kNever;
  nudged_ = true;
  pause_ = {now, kLeftAlone};
}

bool SearchPace::is_eager(Size size) const {
  return eager_left_ > 0 && size.free_tasks > 0 &&
         (tried_ ? tried_->fruitless <= kTryPatience : fruitless_ <= 200 + 10 * size.free_tasks);
}

bool SearchPace::begin_try(Size size, Moment now) {
  if (!nudged_ || is_eager(size) || try_pause_.lasts(now)) return false;
  nudged_ = false;
  eager_left_ = std::min(limits_.eager, kLongestTry);
  tried_ = Try();
  running_ = Running::kNothing;
  return true;
}

std::optional<SearchPace::Slice> SearchPace::next(Size size, Moment now) {
  if (pause_.lasts(now)) return std::nullopt;
  if (is_eager(size)) {
    running_ = Running::kEager;
    if (tried_) return Slice{std::min({eager_left_, first_slice(size), kLongestTrySlice})};
    const int before = slices_++;
    return Slice{std::min(eager_left_, first_slice(size) << std::min(before, kMostEagerDoublings)), limits_.threads,
                 before == 0};
  }
  // A walk's length grows with the square of the tasks, and so does the time after which no gain is to be hoped for.
  const Time patience = size.free_tasks * size.free_tasks / 2;
  if (idle_left_ <= 0 || fruitless_ >= patience || idle_pause_.lasts(now)) return std::nullopt;
  running_ = Running::kIdle;
  return Slice{std::min({idle_left_, patience, first_slice(size) << std::min(slices_++, kMostIdleDoublings)}),
               std::max(1, limits_.threads / 2)};
}

void SearchPace::note_end(Time used, bool exhausted, Moment now) {
  const Running ended = std::exchange(running_, Running::kNothing);
  if (ended == Running::kNothing) return;
  (ended == Running::kEager ? eager_left_ : idle_left_) -= used;
  fruitless_ += used;
  if (exhausted) eager_left_ = idle_left_ = 0;
  if (ended != Running::kEager || !tried_) return;
  tried_->fruitless += used;
  tried_->used += used;
  try_pause_ = {now, kRestPerTry * tried_->used};
}

void SearchPace::note_gain() {
  fruitless_ = 0;
  if (tried_) tried_->fruitless = 0;
}

}  // namespace batsched

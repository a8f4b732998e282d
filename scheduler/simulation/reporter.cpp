#include "scheduler/simulation/reporter.h"

#include "scheduler/util/fingerprint.h"
#include "scheduler/util/random.h"

namespace batsched {

void Reporter::tell(Event event, Time work, const WallCalendar& calendar) {
  constexpr double kLongestForgetting = 3;
  const bool starts = event.is<event::Start>();
  const EventSubject subject = subject_of(event);
  const std::uint64_t key = operation_key(subject.id, subject.operation);
  Random random(key + Random(seed_).next());
  Moment when = event.received;
  if ((starts || event.is<event::Finish>()) && random.chance(sloppy_)) {
    const bool taps_together = random.chance(0.5);
    if (taps_together && starts) {
      starts_[key] = std::move(event);
      return;
    }
    if (auto start = starts_.extract(key)) due_.emplace(when, std::move(start.mapped()));
    if (!taps_together && !starts)
      when =
          calendar.after_working(when, std::llround(random.uniform(0, kLongestForgetting) * static_cast<double>(work)));
  }
  due_.emplace(when, std::move(event));
}

std::vector<Event> Reporter::take(Moment now) {
  std::vector<Event> events;
  for (; !due_.empty() && due_.begin()->first <= now; due_.erase(due_.begin()))
    events.emplace_back(std::move(due_.begin()->second)).received = due_.begin()->first;
  return events;
}

}  // namespace batsched

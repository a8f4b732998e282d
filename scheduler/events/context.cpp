#include "scheduler/events/context.h"

#include <fmt/format.h>

#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

/// A sender's clock against ours, and times cut to whole seconds.
constexpr Time kClockSkew = 2 * kSecond;

}  // namespace

EventContext::EventContext(ShopRecords& records, const ShopRules& rules, const Event& event, const Schedule& plan)
    : records(records), plant(records.plant()), rules(rules), event(event), plan(plan), when(event.received) {
  stamp = {event.received, false, event.seq};
  if (!event.at) return;
  if (*event.at < event.received - limits::kPlausiblePast || *event.at > event.received + limits::kPlausibleFuture) {
    warn(fmt::format("at: {} is implausible, so the arrival time is used; check the sender's clock",
                     utc_text(*event.at)));
    return;
  }
  stamp = {*event.at, true, event.seq};
  when = std::min(*event.at, event.received);
}

/// Unless both say when they happened, the one that came later is the newer.
bool EventContext::waited_past(const Stamp& last) const {
  if (!event.waited || (stamp.reported && last.reported)) return false;
  return last.seq != 0 ? last.seq > event.seq : last.at > event.received;
}

/// An event without a time of its own is the latest word. A stamp in the future has seen the clock step back.
bool EventContext::is_older_than(const Stamp& last) const {
  const bool plausible = event.waited || last.at <= event.received + limits::kPlausibleFuture;
  return waited_past(last) || (stamp.reported && plausible && stamp.at < last.at - (last.reported ? 0 : kClockSkew));
}

bool EventContext::is_latest(const Stamp& last) {
  if (!is_older_than(last)) return true;
  warn(fmt::format("at: an event of {} is newer, so this one has no effect", utc_text(last.at)));
  return false;
}

bool EventContext::claim(Stamp& last) {
  if (!is_latest(last)) return false;
  last = stamp;
  return true;
}

void EventContext::warn(std::string warning) {
  auto& warnings = outcome.warnings;
  if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end()) warnings.push_back(std::move(warning));
}

}  // namespace batsched

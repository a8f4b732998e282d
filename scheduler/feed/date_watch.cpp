#include "scheduler/feed/date_watch.h"

#include <cstdlib>

namespace batsched {
namespace {

using DateState = ToldDate::State;

DateState state_of(const PlannedOrder& order) {
  return !order.end ? DateState::kUnscheduled : order.tardiness() > 0 ? DateState::kLate : DateState::kOnTime;
}

std::string obstacle_of(const Schedule& schedule, const std::string& order) {
  const auto gap = std::ranges::lower_bound(schedule.unscheduled, order, {}, &Unscheduled::order);
  return gap != schedule.unscheduled.end() && gap->order == order ? gap->reason : "";
}

}  // namespace

DateWatch::DateWatch(const std::map<std::string, ToldDate>& told) {
  for (const auto& [id, date] : told) orders_[id].told = date;
}

/// The kind of entry that is due now; null if none is.
const char* DateWatch::news_of(Watched& watched, const PlannedOrder& order, const Schedule& schedule,
                               const Rules& rules) {
  ToldDate& told = watched.told;
  const DateState state = state_of(order);
  const bool is_new = told.state == DateState::kNothing && state == DateState::kOnTime;
  if (state != told.state && !is_new)
    return state == DateState::kLate ? feed::kLate : state == DateState::kOnTime ? feed::kOnTime : feed::kUnscheduled;
  if (!told.end) told.end = order.end;
  const bool has_moved = order.end && std::abs(*order.end - *told.end) > rules.min_move;
  if (!has_moved && !is_new) {
    watched.differs_since.reset();
    return nullptr;
  }
  if (!watched.differs_since) watched.cause = schedule.cause;
  // The clock may have stepped back.
  const Moment since = *(watched.differs_since = std::min(looked_at_, watched.differs_since.value_or(looked_at_)));
  if (looked_at_ >= since + rules.settle) return has_moved ? feed::kMoved : feed::kOnTime;
  next_look_ = std::min(next_look_, since + rules.settle);
  return nullptr;
}

DateWatch::Changes DateWatch::tell(const Schedule& schedule, Moment now, const Rules& rules,
                                   std::vector<FeedEntry>& feed) {
  revision_ = schedule.revision;
  looked_at_ = now;
  next_look_ = kEndOfTime;
  Changes changes;
  auto watched = orders_.begin();
  const auto forget = [&] {
    if (watched->second.told.state != DateState::kNothing) changes[watched->first] = std::nullopt;
    watched = orders_.erase(watched);
  };
  for (const PlannedOrder& order : schedule.orders) {
    while (watched != orders_.end() && watched->first < order.order) forget();
    if (watched == orders_.end() || watched->first != order.order) watched = orders_.try_emplace(watched, order.order);
    Watched& own = watched++->second;
    const char* kind = news_of(own, order, schedule, rules);
    if (kind == nullptr) continue;
    feed.push_back({.kind = kind, .at = now, .order = order.order, .end = order.end, .due = order.due});
    feed.back().reason = !order.end                         ? obstacle_of(schedule, order.order)
                         : feed.back().kind == feed::kMoved ? own.cause
                                                            : order.late_because;
    own = {{state_of(order), order.end}};
    changes[order.order] = own.told;
  }
  while (watched != orders_.end()) forget();
  return changes;
}

}  // namespace batsched

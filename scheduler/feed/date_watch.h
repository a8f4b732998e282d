#pragma once

#include <map>
#include <vector>

#include "scheduler/feed/entry.h"
#include "scheduler/model/schedule.h"

// What the plan adds to the feed. It remembers what was last told of each open order.
//
// That an order is late, unscheduled, or on time again is told at once. Its first end, and a new one, are told only
// after `settle`: the search goes on for some seconds after each piece of news, and most ends of that time do not last.
namespace batsched {

struct ToldDate {
  enum class State { kNothing, kOnTime, kLate, kUnscheduled };  ///< The numbers are stored.

  State state = State::kNothing;
  std::optional<Moment> end;
};

class DateWatch {
 public:
  struct Rules {
    Time settle = 0;
    Time min_move = 0;
  };
  /// By order; nothing for one that is no longer open.
  using Changes = std::map<std::string, std::optional<ToldDate>>;

  explicit DateWatch(const std::map<std::string, ToldDate>& told);

  bool is_due(const Schedule& schedule, Moment now) const {
    return schedule.revision != revision_ || now >= next_look_ || now < looked_at_;
  }
  /// Gives what is to be stored with the entries that it adds.
  Changes tell(const Schedule& schedule, Moment now, const Rules& rules, std::vector<FeedEntry>& feed);

 private:
  struct Watched {
    ToldDate told;
    std::optional<Moment> differs_since;
    std::string cause;  ///< Of the revision in which it began to.
  };

  const char* news_of(Watched& watched, const PlannedOrder& order, const Schedule& schedule, const Rules& rules);

  std::map<std::string, Watched> orders_;
  std::int64_t revision_ = 0;
  Moment looked_at_;
  Moment next_look_ = kEndOfTime;
};

}  // namespace batsched

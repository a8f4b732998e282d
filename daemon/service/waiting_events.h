#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "scheduler/events/event.h"
#include "storage/records.h"

namespace batsched {

constexpr std::size_t kMostWaitingEvents = 10'000;
constexpr std::size_t kMostWaitingBytes = std::size_t{32} << 20;

inline bool ends_an_order(const Event& event) { return event.is<event::CancelOrder, event::Remove<Order>>(); }

/// The events that wait for an order, a product or a machine. Each call that gives events also lets them go.
class WaitingEvents {
 public:
  bool is_full() const { return waiting_.size() >= kMostWaitingEvents || bytes_ >= kMostWaitingBytes; }
  std::size_t size() const { return waiting_.size(); }

  /// `event` is the record's payload, if that could be read.
  void admit(EventRecord record, const Event* event);

  /// The oldest after `seq` that waits for this; see Outcome.
  std::optional<EventRecord> next_awaiting(const std::string& arrived, std::int64_t seq);
  /// The `order.set` events that a later `order.set`, `.cancel` or `.remove` makes void.
  std::vector<EventRecord> overtaken_by(const Event& later);
  std::vector<EventRecord> waiting_since(Age age);

 private:
  struct Entry {
    EventRecord record;
    std::string sets_order;
    std::optional<Moment> at;
  };
  using Entries = std::map<std::int64_t, Entry>;

  EventRecord dismiss(Entries::iterator& entry);

  Entries waiting_;
  std::size_t bytes_ = 0;
};

}  // namespace batsched

#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "daemon/formats/fields.h"
#include "scheduler/shop/shop.h"
#include "storage/reader.h"

namespace batsched {

constexpr std::size_t kLargestPayload = std::size_t{8} << 20;
constexpr std::size_t kMostEventsInMessage = 20'000;
constexpr std::size_t kMostWaitingEvents = 10'000;
constexpr std::size_t kMostWaitingBytes = std::size_t{32} << 20;

struct EventResult {
  EventRecord record;
  Json event_id;
  std::string type;
  std::vector<std::string> warnings;
  std::optional<Event> quote;  ///< If set, the answer is still to be worked out.

  Json json() const;
};

/// Takes messages apart into events, numbers them, drops repeats, applies the rest to the shop, and keeps those
/// that must wait. Nothing here is stored until the caller commits the results.
class EventDesk {
 public:
  EventDesk(Shop& shop, Reader& reader, std::int64_t last_seq);

  struct Context {
    const Schedule& plan;
    TimeContext time;
    Time age;
  };
  void take(const InboxMessage& message, const Context& context);
  /// Rejects the events that have waited since before `oldest_age`.
  void expire(Time oldest_age, Time wait);

  std::int64_t last_seq() const { return last_seq_; }
  std::size_t waiting() const { return waiting_.size(); }
  /// What changed the shop since the last call, in words; empty if nothing did.
  std::string take_cause();
  /// The caller stores their records before the next `take`.
  std::vector<EventResult> take_results();

 private:
  void refuse(const InboxMessage& message, const std::string& reason, Time age);
  void take_event(const Json& json, const InboxMessage& message, const Context& context);
  bool is_repeat(const EventRecord& record, bool has_id, bool retained, std::vector<std::string>& warnings);
  Outcome attempt(const Json& json, EventResult& result, const Context& context);
  void wake(const std::string& arrived, const Context& context);
  void unpark(std::map<std::int64_t, EventRecord>::iterator& entry);

  Shop& shop_;
  Reader& reader_;
  std::int64_t last_seq_;
  std::map<std::int64_t, EventRecord> waiting_;
  std::size_t waiting_bytes_ = 0;
  std::vector<EventResult> results_;
  std::set<std::pair<std::int64_t, std::int64_t>> unstored_hashes_;
  std::string first_change_;
  int changes_ = 0;
};

}  // namespace batsched

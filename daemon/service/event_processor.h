#pragma once

#include <map>
#include <string>
#include <vector>

#include "daemon/formats/event_json.h"
#include "daemon/service/pending_replies.h"
#include "daemon/service/waiting_events.h"
#include "scheduler/events/shop.h"
#include "scheduler/explain/dropped_work.h"
#include "scheduler/planning/planner.h"
#include "storage/reader.h"

namespace batsched {

struct EventResult {
  EventRecord record;
  Json event_id;
  std::string type;
  std::string label;  ///< The type and what it is about, for people.
  std::vector<std::string> warnings;
  std::optional<Event> question;  ///< If set, the answer is still to be worked out.
  bool changed = false;
  std::optional<Cause> cause;  ///< If the plan has to follow it.

  Json json() const;
};

/// Takes messages apart into events, numbers them, drops repeats, applies the rest to the shop, and keeps those
/// that must wait. Nothing here is stored until the caller commits the results.
class EventProcessor {
 public:
  EventProcessor(Shop& shop, Reader& reader, std::int64_t last_seq, const TimeContext& time);

  struct Context {
    const Schedule& plan;
    TimeContext time;
    Age age;
    Moment trusted_now = kEndOfTime;
  };
  void take(const InboxMessage& message, const Context& context);
  /// Rejects the events that have waited since before `oldest_age`.
  void expire(Age oldest_age, Time wait);

  std::int64_t last_seq() const { return last_seq_; }
  std::size_t waiting() const { return waiting_.size(); }
  /// What changed the shop since the last call, in words; empty if nothing did.
  std::string take_cause();
  RepairHints take_hints();
  /// Adds to the results of the changes that have taken work off the plan.
  void warn_of_dropped_work(const Schedule& before, const Schedule& after);
  /// The questions of `batsched send`, which are no events; see trial_server.h.
  std::vector<Json> take_trials() { return std::exchange(trials_, {}); }
  std::vector<Receipt> take_receipts() { return std::exchange(receipts_, {}); }
  /// The caller stores their records before the next `take`.
  std::vector<EventResult> take_results();

 private:
  void take_apart(const InboxMessage& message, const Context& context);
  void refuse(const InboxMessage& message, const std::string& reason, Age age);
  void take_event(Json json, const InboxMessage& message, const Context& context);
  bool is_repeat(const EventRecord& record, bool has_id, bool retained, std::vector<std::string>& warnings);
  std::string attempt(const Json& json, EventResult result, const Context& context, bool waited);
  Outcome apply(const Event& event, const Context& context, std::vector<EventRecord>& overtaken);
  void wake(const std::string& arrived, const Context& context);
  void end_wait(EventRecord record, const std::string& cause);
  void hand_in(EventResult result);

  Shop& shop_;
  Reader& reader_;
  std::int64_t last_seq_;
  WaitingEvents waiting_;
  std::vector<EventResult> results_;
  std::vector<Json> trials_;
  std::vector<Receipt> receipts_;
  /// By the hashes of id and content: whether the event, which is not stored yet, was taken.
  std::map<std::pair<std::int64_t, std::int64_t>, bool> unstored_;
  RepairHints hints_;
  std::string first_change_;
  int changes_ = 0;
};

}  // namespace batsched

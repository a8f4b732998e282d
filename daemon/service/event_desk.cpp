#include "daemon/service/event_desk.h"

#include <fmt/format.h>

#include "daemon/formats/event_json.h"
#include "scheduler/model/fingerprint.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

std::string subject_of(const Event& event) {
  if (const auto* machine = std::get_if<Machine>(&event.definition)) return machine->id;
  if (const auto* order = std::get_if<Order>(&event.definition)) return order->id;
  if (event.order.empty()) return event.machine;
  return event.operation.empty() ? event.order : event.order + '/' + event.operation;
}

EventResult result_for(EventRecord record, const Json& json) { return {std::move(record), event_id_of(json)}; }

}  // namespace

Json EventResult::json() const {
  return {{"event_id", event_id},
          {"seq", record.seq},
          {"type", type.empty() ? Json() : Json(type)},
          {"status", name_of(record.status)},
          {"reason", record.reason.empty() ? Json() : Json(record.reason)},
          {"warnings", warnings}};
}

EventDesk::EventDesk(Shop& shop, Reader& reader, std::int64_t last_seq)
    : shop_(shop), reader_(reader), last_seq_(last_seq) {
  for (EventRecord& record : reader.events(Status::kWaiting, kMostWaitingEvents)) {
    waiting_bytes_ += record.payload.size();
    waiting_[record.seq] = record;
  }
}

void EventDesk::take(const InboxMessage& message, const Context& context) {
  if (!message.refusal.empty()) return refuse(message, message.refusal, context.age);
  Json json;
  try {
    json = parse_json(decode_text(message.payload));
  } catch (const std::runtime_error& error) {
    return refuse(message, fmt::format("payload: {}", error.what()), context.age);
  }
  if (!json.is_array()) return take_event(json, message, context);
  if (json.size() > kMostEventsInMessage) {
    return refuse(message, fmt::format("payload: it holds more than the limit of {} events", kMostEventsInMessage),
                  context.age);
  }
  for (Json& event : json) take_event(std::exchange(event, {}), message, context);
}

void EventDesk::refuse(const InboxMessage& message, const std::string& reason, Time age) {
  results_.push_back({{++last_seq_, message.received, age, 0, 0, Status::kRejected, message.topic,
                       excerpt(message.payload, kLargestPayload), reason}});
}

void EventDesk::take_event(const Json& json, const InboxMessage& message, const Context& context) {
  EventResult result = result_for({++last_seq_, message.received, context.age}, json);
  EventRecord& record = result.record;
  record.topic = message.topic;
  record.payload = json_text(json);
  const bool has_id = !result.event_id.is_null();
  record.id_hash =
      static_cast<std::int64_t>(fingerprint(has_id ? text_from(result.event_id) : "", fingerprint(message.topic)));
  record.content_hash = static_cast<std::int64_t>(fingerprint(record.payload));
  Outcome outcome;
  if (is_repeat(record, has_id, message.retained, result.warnings)) {
    record.status = Status::kDuplicate;
  } else {
    outcome = attempt(json, result, context);
  }
  if (record.status == Status::kWaiting &&
      (waiting_.size() >= kMostWaitingEvents || waiting_bytes_ >= kMostWaitingBytes)) {
    record.status = Status::kRejected;
    record.reason += fmt::format(", and the limit of {} waiting events or {} MB is reached", kMostWaitingEvents,
                                 kMostWaitingBytes >> 20);
  }
  if (record.status == Status::kWaiting) {
    waiting_[record.seq] = record;
    waiting_bytes_ += record.payload.size();
  } else if (record.status != Status::kRejected) {
    record.payload = std::string();
  }
  results_.push_back(std::move(result));
  wake(outcome.provides, context);
}

/// The broker hands out a retained message again at every subscribe, so one counts as a repeat even without an id.
bool EventDesk::is_repeat(const EventRecord& record, bool has_id, bool retained, std::vector<std::string>& warnings) {
  const auto same_id = unstored_hashes_.lower_bound({record.id_hash, std::numeric_limits<std::int64_t>::min()});
  const bool id_unstored = same_id != unstored_hashes_.end() && same_id->first == record.id_hash;
  const bool unstored = !unstored_hashes_.emplace(record.id_hash, record.content_hash).second;
  if ((!has_id && !retained) || (!id_unstored && !reader_.has_event_id(record.id_hash))) return false;
  if (unstored || reader_.has_event(record.id_hash, record.content_hash)) return true;
  if (has_id) warnings.emplace_back("event_id: it was used before, with other content");
  return false;
}

Outcome EventDesk::attempt(const Json& json, EventResult& result, const Context& context) {
  Reading reading{context.time};
  Outcome outcome;
  try {
    Event event = read_event(json, reading);
    event.received = result.record.received;
    result.type = name_of(event.type);
    outcome = shop_.apply(event, context.plan);
    if (outcome.changed && changes_++ == 0) first_change_ = result.type + ' ' + subject_of(event);
    if (outcome.status == Status::kApplied && event.type == EventType::kOrderQuote) result.quote = std::move(event);
  } catch (const InputError& error) {
    outcome = {Status::kRejected, error.what()};
  }
  result.record.status = outcome.status;
  result.record.reason = outcome.reason;
  result.record.awaits = outcome.awaits;
  for (const auto* warnings : {&reading.warnings, &outcome.warnings})
    result.warnings.insert(result.warnings.end(), warnings->begin(), warnings->end());
  return outcome;
}

void EventDesk::unpark(std::map<std::int64_t, EventRecord>::iterator& entry) {
  waiting_bytes_ -= entry->second.payload.size();
  entry = waiting_.erase(entry);
}

/// Tries what waited for it, oldest first, and then what waited for those.
void EventDesk::wake(const std::string& arrived, const Context& context) {
  if (arrived.empty()) return;
  std::vector<std::string> also_arrived;
  for (auto entry = waiting_.begin(); entry != waiting_.end();) {
    EventRecord& parked = entry->second;
    if (parked.awaits != arrived) {
      ++entry;
      continue;
    }
    const Json json = parse_json(parked.payload);
    EventResult result = result_for(parked, json);
    const Outcome outcome = attempt(json, result, context);
    results_.push_back(std::move(result));
    if (outcome.status == Status::kWaiting) {
      parked = results_.back().record;  // now for something else
      ++entry;
      continue;
    }

    also_arrived.push_back(outcome.provides);
    unpark(entry);
  }
  for (const std::string& next : also_arrived) wake(next, context);
}

void EventDesk::expire(Time oldest_age, Time wait) {
  for (auto entry = waiting_.begin(); entry != waiting_.end() && entry->second.age <= oldest_age;) {
    EventResult result = result_for(entry->second, parse_json(entry->second.payload));
    result.record.status = Status::kRejected;
    result.record.reason += fmt::format(", and did not arrive within {}", duration_text(wait));
    results_.push_back(std::move(result));
    unpark(entry);
  }
}

std::string EventDesk::take_cause() {
  const int changes = std::exchange(changes_, 0);
  if (changes <= 1) return changes == 0 ? "" : first_change_;
  return fmt::format("{} and {} more", first_change_, changes - 1);
}

std::vector<EventResult> EventDesk::take_results() {
  unstored_hashes_.clear();
  return std::exchange(results_, {});
}

}  // namespace batsched

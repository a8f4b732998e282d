#include "daemon/service/event_processor.h"

#include <fmt/format.h>

#include "daemon/formats/event_json.h"
#include "daemon/formats/roles.h"
#include "daemon/formats/trial.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {
namespace {

/// "operation.start A/10". What an undo is about shows only in its outcome.
std::string label_for(const Event& event, const std::string& undone = "") {
  const auto [kind, id, operation] = subject_of(event);
  const std::string subject = id.empty() ? undone : operation.empty() ? id : id + '/' + operation;
  return std::string(trim(fmt::format("{} {}", event.traits().name, subject)));
}

EventResult result_for(EventRecord record, const Json& json) { return {std::move(record), event_id_of(json)}; }

void note_actor(EventRecord& record, const Actor& actor) {
  constexpr std::size_t kKeptOfAction = 2000;
  if (actor.role.empty()) return;
  record.actor = actor;
  record.sent = excerpt(record.payload, kKeptOfAction);
}

}  // namespace

Json EventResult::json() const {
  return {{"event_id", event_id},
          {"seq", record.seq},
          {"type", text_or_null(type)},
          {"status", name_of(record.status)},
          {"reason", text_or_null(record.reason)},
          {"changed", changed},
          {"warnings", warnings}};
}

EventProcessor::EventProcessor(Shop& shop, Reader& reader, std::int64_t last_seq, const TimeContext& time)
    : shop_(shop), reader_(reader), last_seq_(last_seq) {
  for (const EventRecord& record : reader.events(Status::kWaiting, kMostWaitingEvents)) {
    try {
      Reading reading{time};
      const Event event = read_event(parse_json(record.payload), reading);
      waiting_.admit(record, &event);
    } catch (const InputError&) {
      waiting_.admit(record, nullptr);  // The settings have changed. It is rejected when its wait ends.
    }
  }
}

void EventProcessor::take(const InboxMessage& message, const Context& context) {
  const std::int64_t before = last_seq_;
  take_apart(message, context);
  if (message.ticket != 0) receipts_.push_back({message.ticket, before + 1, last_seq_ - before});
}

void EventProcessor::take_apart(const InboxMessage& message, const Context& context) {
  if (!message.refusal.empty()) return refuse(message, message.refusal, context.age);
  Json json;
  try {
    json = parse_json(decode_text(message.payload));
  } catch (const std::runtime_error& error) {
    return refuse(message, fmt::format("payload: {}", error.what()), context.age);
  }
  if (!json.is_array()) return take_event(std::move(json), message, context);
  if (json.size() > kMostEventsInMessage) {
    return refuse(message, fmt::format("payload: it holds more than the limit of {} events", kMostEventsInMessage),
                  context.age);
  }
  for (Json& event : json) take_event(std::exchange(event, {}), message, context);
}

void EventProcessor::refuse(const InboxMessage& message, const std::string& reason, Age age) {
  results_.push_back({{++last_seq_, message.received, age, 0, 0, Status::kRejected, message.topic,
                       excerpt(message.payload, kLargestPayload), reason}});
  note_actor(results_.back().record, message.actor);
}

void EventProcessor::take_event(Json json, const InboxMessage& message, const Context& context) {
  if (trial::is_trial(json) && message.actor.role.empty()) {
    if (!message.retained) trials_.emplace_back(std::move(json))["room"] = message.payload.size();
    return;
  }
  EventResult result = result_for({++last_seq_, message.received, context.age}, json);
  EventRecord& record = result.record;
  record.topic = message.topic;
  record.payload = json_text(json);
  note_actor(record, message.actor);
  if (const auto type = message.actor.role.empty() ? std::nullopt : traits_of(json)) record.type = type->name;
  const bool has_id = !result.event_id.is_null();
  record.id_hash =
      static_cast<std::int64_t>(fingerprint(has_id ? text_from(result.event_id) : "", fingerprint(message.topic)));
  record.content_hash = static_cast<std::int64_t>(fingerprint(record.payload));
  // Who asks again wants the answer again.
  const bool asks = !message.retained && is_question(json);
  if (asks || !is_repeat(record, has_id, message.retained, result.warnings))
    return wake(attempt(json, std::move(result), context, false), context);
  record.status = Status::kDuplicate;
  hand_in(std::move(result));
}

/// The broker hands out a retained message again at every subscribe, so one counts as a repeat even without an id.
bool EventProcessor::is_repeat(const EventRecord& record, bool has_id, bool retained,
                               std::vector<std::string>& warnings) {
  if (!has_id && !retained) return false;
  const auto same = unstored_.find({record.id_hash, record.content_hash});
  if (same != unstored_.end() ? same->second : reader_.has_event(record.id_hash, record.content_hash)) return true;
  if (!has_id || same != unstored_.end()) return false;
  const auto other = unstored_.lower_bound({record.id_hash, std::numeric_limits<std::int64_t>::min()});
  if ((other != unstored_.end() && other->first.first == record.id_hash && other->second) ||
      reader_.has_event_id(record.id_hash))
    warnings.emplace_back("event_id: it was used before, with other content");
  return false;
}

/// Gives what it provides for events that wait.
std::string EventProcessor::attempt(const Json& json, EventResult result, const Context& context, bool waited) {
  EventRecord& record = result.record;
  Reading reading{context.time};
  Event event;
  Outcome outcome;
  std::vector<EventRecord> overtaken;
  try {
    event = read_event(json, reading);
    event.received = record.received;
    event.seq = record.seq;
    event.waited = waited;
    event.topic = record.topic;
    event.trusted_now = context.trusted_now;
    if (auto* what_if = std::get_if<event::WhatIf>(&event.body)) {
      for (Event& supposed : what_if->events) supposed.topic = record.topic;
    }
    result.type = event.traits().name;
    result.label = label_for(event);
    // The web server has refused what it could tell. This holds however the type is spelled.
    if (record.actor.role == role::kOperator && !role::operator_may_send(event.traits()))
      throw InputError("type", role::kOperatorsLimit);
    outcome = apply(event, context, overtaken);
    if (record.actor.role == role::kPlanner && event.traits().role != EventRole::kQuestion)
      hints_.confirmed += gist_of(event);
    result.label = label_for(event, outcome.subject);
    hints_.news.only_reports &= !outcome.changed || event.is_report();
    if (outcome.changed && changes_++ == 0) first_change_ = result.label;
    if (outcome.changed && !event.undo_id.empty()) hints_.undoable.push_back(undo_key(event.undo_id, event.topic));
    if (outcome.changed && !outcome.undone.empty()) hints_.undone.push_back(outcome.undone);
  } catch (const InputError& error) {
    outcome = {Status::kRejected, error.what()};
  }
  if (outcome.status == Status::kWaiting && waiting_.is_full()) {
    outcome.status = Status::kRejected;
    outcome.reason += fmt::format(", and the limit of {} waiting events or {} MB is reached", kMostWaitingEvents,
                                  kMostWaitingBytes >> 20);
  }
  record.status = outcome.status;
  record.reason = outcome.reason;
  record.awaits = outcome.awaits;
  result.changed = outcome.is_news();
  if (outcome.changed) result.cause = cause_of(event, outcome);
  for (const auto* warnings : {&reading.warnings, &outcome.warnings})
    result.warnings.insert(result.warnings.end(), warnings->begin(), warnings->end());
  if (outcome.status == Status::kWaiting) waiting_.admit(record, &event);
  const std::string cause = fmt::format("a later {} (event {}) has ended it", result.type, record.seq);
  if (outcome.status == Status::kApplied && event.traits().role == EventRole::kQuestion)
    result.question = std::move(event);
  hand_in(std::move(result));
  for (EventRecord& earlier : overtaken) end_wait(std::move(earlier), cause);
  return outcome.provides;
}

Outcome EventProcessor::apply(const Event& event, const Context& context, std::vector<EventRecord>& overtaken) {
  Outcome outcome = shop_.apply(event, context.plan);
  if (outcome.status == Status::kApplied || (ends_an_order(event) && outcome.status == Status::kWaiting))
    overtaken = waiting_.overtaken_by(event);
  // A cancel has then done its work, and must not lie in wait for the corrected order.
  if (outcome.status == Status::kWaiting && !overtaken.empty())
    outcome = {.warnings = {"the order was still waiting, and is dropped; its id is free"}, .noted = true};
  return outcome;
}

/// Tries what waited for it, oldest first, and then what waited for those.
void EventProcessor::wake(const std::string& arrived, const Context& context) {
  if (arrived.empty()) return;
  std::vector<std::string> also_arrived;
  for (std::int64_t seq = 0; auto record = waiting_.next_awaiting(arrived, seq);) {
    seq = record->seq;
    const Json json = parse_json(record->payload);
    also_arrived.push_back(attempt(json, result_for(std::move(*record), json), context, true));
  }
  for (const std::string& next : also_arrived) wake(next, context);
}

void EventProcessor::expire(Age oldest_age, Time wait) {
  for (EventRecord& record : waiting_.waiting_since(oldest_age))
    end_wait(std::move(record), "did not arrive within " + duration_text(wait));
}

void EventProcessor::end_wait(EventRecord record, const std::string& cause) {
  const Json json = parse_json(record.payload);
  record.status = Status::kRejected;
  record.reason += ", and " + cause;
  hand_in(result_for(std::move(record), json));
}

void EventProcessor::hand_in(EventResult result) {
  EventRecord& record = result.record;
  if (record.status != Status::kDuplicate)
    unstored_[{record.id_hash, record.content_hash}] = record.status != Status::kRejected;
  if (record.status == Status::kApplied || record.status == Status::kDuplicate) record.payload = std::string();
  results_.push_back(std::move(result));
}

void EventProcessor::warn_of_dropped_work(const Schedule& before, const Schedule& after) {
  std::vector<Cause> causes;
  for (const EventResult& result : results_) {
    if (result.cause) causes.push_back(*result.cause);
  }
  const std::vector<std::string> warnings = dropped_by(causes, shop_.plant(), before, after);
  for (auto warning = warnings.begin(); EventResult & result : results_) {
    if (!result.cause) continue;
    if (!warning->empty()) result.warnings.push_back(*warning);
    ++warning;
  }
}

std::string EventProcessor::take_cause() {
  const int changes = std::exchange(changes_, 0);
  if (changes <= 1) return changes == 0 ? "" : first_change_;
  return fmt::format("{} and {} more", first_change_, changes - 1);
}

RepairHints EventProcessor::take_hints() {
  hints_.news = news_of(shop_.changes(), hints_.news.only_reports);
  return std::exchange(hints_, {});
}

std::vector<EventResult> EventProcessor::take_results() {
  unstored_.clear();
  return std::exchange(results_, {});
}

}  // namespace batsched

#include "daemon/mqtt/exchange.h"

#include <fmt/format.h>

#include "daemon/formats/event_json.h"
#include "daemon/formats/trial.h"
#include "daemon/reports/table.h"
#include "daemon/runtime/wall_clock.h"

namespace batsched {
namespace {

/// Well under the thousand results that a broker queues for one client by default.
constexpr std::size_t kEventsInMessage = 500;
constexpr std::size_t kBytesInMessage = 500'000;

void check_answer(const Json& answer) {
  // Only a daemon that does not know trials numbers one as an event.
  if (member(answer, "seq") != trial::kSeq) throw NoAnswer("the daemon is older than this command; restart it");
  if (member(answer, "broken") == true)
    throw std::runtime_error("the daemon cannot try the file, and nothing was changed: " +
                             plain_text(member(answer, "reason")));
}

}  // namespace

Exchange::Exchange(const MqttSettings& settings, Time patience, std::string subtopic)
    : timeout(patience),
      topics_{settings.topic_root},
      subtopic_(std::move(subtopic)),
      client_(settings, {topics_.results()}) {}

/// Results are matched by event_id, so an event without one is given one.
void Exchange::add(Json event, OnResult on_result) {
  give_event_id(event, fmt::format("{}-{}", client_.id(), ++numbered_));
  unanswered_.push_back({plain_text(event_id_of(event)), json_text(event), std::move(on_result)});
  bytes_ += unanswered_.back().json.size();
  if (unanswered_.size() >= kEventsInMessage || bytes_ >= kBytesInMessage) flush();
}

void Exchange::flush() {
  constexpr Time kLookAgain = 100;
  bytes_ = 0;
  std::size_t limit = 0;
  for (Moment deadline = wall_clock() + timeout; !unanswered_.empty();) {
    // What a broker has hung up on goes again in smaller messages. The ids make that safe.
    if (const std::size_t most = client_.largest_payload(); std::exchange(limit, most) != most) publish(most);
    if (wall_clock() >= deadline) {
      throw NoAnswer(
          fmt::format("no result for {} events: is a daemon running under the topic root '{}', and may this login "
                      "write its events?",
                      std::exchange(unanswered_, {}).size(), topics_.root));
    }
    const auto message = client_.receive(std::min(kLookAgain, deadline - wall_clock()));
    if (message && take(Json::parse(message->payload, nullptr, false))) deadline = wall_clock() + timeout;
  }
}

Json Exchange::ask(Json event) {
  const auto answer = std::make_shared<Json>();
  add(std::move(event), [answer](const Json& result) { *answer = result; });
  flush();
  return *answer;
}

std::vector<Json> Exchange::ask_trial(std::vector<Json> questions) {
  const auto answers = std::make_shared<std::vector<Json>>(questions.size());
  for (std::size_t index = 0; index < questions.size(); ++index) {
    questions[index].update({{"type", trial::kType}, {"trial", client_.id()}, {"together", true}});
    add(std::move(questions[index]), [answers, index](const Json& answer) { (*answers)[index] = answer; });
  }
  flush();
  std::ranges::for_each(*answers, check_answer);
  return std::move(*answers);
}

void Exchange::publish(std::size_t most_bytes) {
  std::string message;
  for (const Unanswered& event : unanswered_) {
    if (event.json.size() + 2 > most_bytes)
      throw std::runtime_error(fmt::format("{}: it is too large for the broker; raise its max_packet_size",
                                           printable(label_of(Json::parse(event.json)))));
    if (message.size() + event.json.size() + 2 > most_bytes)
      client_.publish(topics_.events() + subtopic_, std::exchange(message, {}) + ']');
    message.append(message.empty() ? "[" : ",").append(event.json);
  }
  client_.publish(topics_.events() + subtopic_, message + ']');
}

bool Exchange::take(const Json& result) {
  if (const auto answers = result.find("answers"); answers != result.end())
    return std::ranges::count_if(*answers, [&](const Json& answer) { return take(answer); }) > 0;
  const std::string id = plain_text(member(result, "event_id"));
  const std::string seq = member(result, "seq") == trial::kSeq ? "" : plain_text(member(result, "seq"));
  if (const auto waited = waiting_.find(seq); waited != waiting_.end()) {
    waited->second(result);
    return true;
  }
  const auto first = std::ranges::find(unanswered_, id, &Unanswered::id);
  if (first == unanswered_.end() || (!seq.empty() && !seen_.insert(seq).second)) return false;
  const OnResult on_result = std::move(first->on_result);
  unanswered_.erase(first);
  if (member(result, "status") == "waiting" && !seq.empty()) waiting_.emplace(seq, on_result);
  on_result(result);
  return true;
}

}  // namespace batsched

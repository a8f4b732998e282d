#include "daemon/mqtt/exchange.h"

#include <fmt/format.h>

#include "daemon/formats/event_json.h"
#include "daemon/formats/trial.h"
#include "daemon/reports/table.h"
#include "daemon/runtime/wall_clock.h"

namespace batsched {
namespace {

/// Under the thousand results that a broker queues for one client by default. Each message makes a revision.
constexpr std::size_t kEventsInMessage = 750;
constexpr std::size_t kBytesInMessage = 750'000;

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

void Exchange::add(Json event, OnResult on_result) {
  queue(std::move(event), std::move(on_result));
  if (fills_a_message()) flush();
}

bool Exchange::fills_a_message() const { return unsent_ >= kEventsInMessage || bytes_ >= kBytesInMessage; }

/// Results are matched by event_id, so an event without one is given one.
void Exchange::queue(Json event, OnResult on_result) {
  give_event_id(event, fmt::format("{}-{}", client_.id(), ++numbered_));
  unanswered_.push_back({plain_text(event_id_of(event)), json_text(event), std::move(on_result)});
  ++unsent_;
  bytes_ += unanswered_.back().json.size();
}

void Exchange::flush() { publish_and_await(0); }

void Exchange::publish_and_await(std::size_t most_unanswered) {
  constexpr Time kLookAgain = 100;
  publish();
  for (Moment deadline = wall_clock() + timeout; unanswered_.size() > most_unanswered;) {
    publish();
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
    queue(std::move(questions[index]), [answers, index](const Json& answer) { (*answers)[index] = answer; });
    if (!fills_a_message()) continue;
    // The daemon takes in one message while it tries the last. But none may overtake one that the broker refuses.
    const bool will_pass = bytes_ <= std::min(most_bytes_passed_, client_.largest_payload() / 2);
    most_bytes_passed_ = std::max(most_bytes_passed_, bytes_);
    publish_and_await(will_pass ? 2 * unsent_ : 0);
  }
  flush();
  std::ranges::for_each(*answers, check_answer);
  return std::move(*answers);
}

void Exchange::publish() {
  const std::size_t most_bytes = client_.largest_payload();
  // What a broker has hung up on goes again in smaller messages. The ids make that safe.
  if (std::exchange(largest_payload_, most_bytes) != most_bytes) unsent_ = unanswered_.size();
  bytes_ = 0;
  std::string message;
  for (const Unanswered& event : std::ranges::subrange(
           unanswered_.end() - static_cast<std::ptrdiff_t>(std::exchange(unsent_, 0)), unanswered_.end())) {
    if (event.json.size() + 2 > most_bytes)
      throw std::runtime_error(fmt::format("{}: it is too large for the broker; raise its max_packet_size",
                                           printable(label_of(Json::parse(event.json)))));
    if (message.size() + event.json.size() + 2 > most_bytes)
      client_.publish(topics_.events() + subtopic_, std::exchange(message, {}) + ']');
    message.append(message.empty() ? "[" : ",").append(event.json);
  }
  if (!message.empty()) client_.publish(topics_.events() + subtopic_, message + ']');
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

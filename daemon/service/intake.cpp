#include "daemon/service/intake.h"

#include <fmt/format.h>

#include <condition_variable>

#include "config/address.h"
#include "daemon/formats/event_json.h"
#include "daemon/observation/log.h"
#include "daemon/service/configuration.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {

std::vector<Message> Intake::receive(const std::string& topic, const std::string& payload, bool retained,
                                     bool sparkplug) {
  // An empty message only clears a retained one.
  if (payload.empty() || topics_.is_own_output(topic)) return {};
  const std::lock_guard lock(in_turn_);
  return pass_on(translate(topic, payload, retained, sparkplug));
}

void Intake::watch_deadlines(std::function<void(std::vector<Message>)> publish) {
  deadline_thread_ = std::jthread([this, publish = std::move(publish)](const std::stop_token& stop) {
    using namespace std::chrono_literals;
    std::condition_variable_any pause;
    for (std::unique_lock lock(in_turn_); !stop.stop_requested();) {
      const bool has_deadlines = gateways_.has_deadlines();
      for (const bool sparkplug : {false, true}) {
        if (has_deadlines && listening_[sparkplug ? 1 : 0]) publish(pass_on(gateways_.look(wall_clock(), sparkplug)));
      }
      pause.wait_for(lock, stop, has_deadlines ? 100ms : 1000ms, [] { return false; });
    }
  });
}

void Intake::stop() {
  stopping_ = true;
  deadline_thread_ = {};
}

std::vector<Message> Intake::pass_on(Translation translation) {
  constexpr std::size_t kLinesLogged = 50;
  for (std::size_t line = 0; line < std::min(kLinesLogged, translation.log.size()); ++line)
    log_warning(translation.log[line]);
  if (translation.log.size() > kLinesLogged)
    log_warning(fmt::format("{} more tags are passed over; see tag_status", translation.log.size() - kLinesLogged));
  if (!translation.delivery.empty()) store(translation.delivery);
  return std::move(translation.replies);
}

void Intake::submit(std::string payload, const Actor& actor, std::int64_t ticket) {
  Delivery delivery;
  delivery.messages.push_back({0, wall_clock(), topics_.events(), std::move(payload), false, "", actor, ticket});
  writer_.receive(delivery);
  on_stored_();
}

Translation Intake::translate(const std::string& topic, const std::string& payload, bool retained, bool sparkplug) {
  constexpr std::size_t kKeptOfRefused = 4096;
  const Moment now = wall_clock();
  const auto as_message = [&](std::string refusal) {
    InboxMessage message{
        0, now, topic, refusal.empty() ? payload : payload.substr(0, kKeptOfRefused), retained, std::move(refusal)};
    Translation translation;
    translation.delivery.messages.push_back(std::move(message));
    return translation;
  };
  if (payload.size() > kLargestPayload)
    return as_message(
        fmt::format("payload: its {} bytes are more than the limit of {} MB", payload.size(), kLargestPayload >> 20));
  if (!sparkplug && topic_matches(topics_.all_events(), topic)) return as_message("");
  const std::uint64_t identity = fingerprint(payload, fingerprint(topic));
  if (crashes_.has_given_up_on(identity))
    return as_message(fmt::format("payload: it crashed the daemon {} times and is set aside", CrashLog::kTries));
  const CrashLog::Blame blame(identity);
  return gateways_.translate(topic, payload, now, sparkplug, retained);
}

void Intake::store(const Delivery& delivery) {
  storing_ = !delivery.messages.empty();
  for (bool failed = false;; failed = true) {
    try {
      writer_.receive(delivery);
      if (failed) observations_.report_storage(ObservationStore::Part::kInbox, "");
      break;
    } catch (const StorageError& error) {
      observations_.report_storage(ObservationStore::Part::kInbox, error.what());
    }
    if (stopping_) {
      log_error("stopping while the database cannot be written; the broker keeps the events that are not stored");
      std::_Exit(1);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(failed ? 250 : 10));
  }
  if (delivery.messages.empty()) return;
  stored_at_ = std::chrono::steady_clock::now();
  storing_ = false;
  on_stored_();
}

bool Intake::active_within(std::chrono::steady_clock::duration span) const {
  return storing_ || std::chrono::steady_clock::now() - stored_at_.load() < span;
}

}  // namespace batsched

#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <mutex>
#include <string>
#include <thread>

#include "daemon/gateways/gateways.h"
#include "daemon/mqtt/topics.h"
#include "daemon/observation/observation_store.h"
#include "daemon/service/crash_log.h"
#include "storage/writer.h"

namespace batsched {

/// What Paho's callback does. The broker forgets a message once the callback returns, so this returns only when
/// what the message means is on the disk. While that fails it tries again; told to stop, it ends the process.
class Intake {
 public:
  Intake(Writer& writer, const CrashLog& crashes, ObservationStore& observations, Topics topics,
         std::function<void()> on_stored)
      : writer_(writer),
        crashes_(crashes),
        observations_(observations),
        topics_(std::move(topics)),
        on_stored_(std::move(on_stored)) {}

  /// Gives the messages to publish in reply.
  std::vector<Message> receive(const std::string& topic, const std::string& payload, bool retained, bool sparkplug);

  /// Starts a thread that stores what time alone fires, on the connections that `set_listening` names. `publish` gets
  /// the requests to Sparkplug nodes.
  void watch_deadlines(std::function<void(std::vector<Message>)> publish);
  void set_listening(bool sparkplug, bool listening) { listening_[sparkplug ? 1 : 0] = listening; }

  /// For a request, from any thread. It throws StorageError, since its sender can be told.
  void submit(std::string payload, const Actor& actor, std::int64_t ticket);

  Gateways& gateways() { return gateways_; }
  /// Whether an event is being stored, or was within `span`.
  bool active_within(std::chrono::steady_clock::duration span) const;
  /// Nothing is fired by time after this.
  void stop();

 private:
  Translation translate(const std::string& topic, const std::string& payload, bool retained, bool sparkplug);
  /// Gives its replies.
  std::vector<Message> pass_on(Translation translation);
  void store(const Delivery& delivery);

  Writer& writer_;
  const CrashLog& crashes_;
  ObservationStore& observations_;
  Topics topics_;
  std::function<void()> on_stored_;
  Gateways gateways_;
  std::atomic<bool> stopping_ = false;
  std::atomic<bool> storing_ = false;
  std::atomic<std::chrono::steady_clock::time_point> stored_at_{};
  std::array<std::atomic<bool>, 2> listening_{};
  std::mutex in_turn_;  ///< Tags must be stored in the sequence in which they changed.
  std::jthread deadline_thread_;
};

}  // namespace batsched

#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>

#include "daemon/mqtt/link.h"
#include "daemon/mqtt/topics.h"
#include "scheduler/model/time.h"

namespace batsched {

/// A short-lived connection for a command that talks to a running daemon.
class Client {
 public:
  /// Returns once it is subscribed. Throws std::runtime_error if the broker cannot be had.
  Client(const MqttSettings& settings, std::vector<std::string> filters);

  void publish(const std::string& topic, std::string payload) { link_.publish({topic, std::move(payload)}); }
  /// Nothing if none comes in time.
  std::optional<Message> receive(Time timeout);

  std::size_t largest_payload() const { return link_.largest_payload(); }

  /// Differs from run to run.
  const std::string& id() const { return id_; }

 private:
  LinkOptions options(const MqttSettings& settings);

  std::string id_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<Message> received_;
  std::optional<std::string> trouble_;
  LinkWarnings warnings_;
  Link link_;
};

}  // namespace batsched

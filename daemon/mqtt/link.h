#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "config/settings.h"
#include "daemon/mqtt/outbox.h"

namespace batsched {

class Session;

struct LinkOptions {
  MqttSettings settings;
  std::string client_id;
  bool persistent = false;
  /// Asked before each connect. It is also published at a clean stop.
  std::function<Message()> will;

  /// On Paho's thread, which holds a lock that all publishing needs. The message is acknowledged when this returns.
  std::function<void(const std::string& topic, const std::string& payload, bool retained)> on_message;
  /// On the link's thread: "" each time it is connected and subscribed, else what is wrong.
  std::function<void(const std::string& trouble)> on_state;
};

/// A connection to the broker that mends itself, with backoff. Only its own thread calls Paho, so no caller
/// ever waits for the network or for a callback. Any thread may call it.
class Link {
 public:
  /// Throws SettingsError if a file that the settings name cannot be read.
  explicit Link(LinkOptions options);
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  /// Sends what waits, for a moment at most, and disconnects.
  ~Link();

  void start();
  /// Replaces the subscriptions.
  void subscribe(std::vector<std::string> filters);
  void publish(Message message);

 private:
  void run();
  void serve();
  void follow_subscriptions(bool all_anew);
  bool should_give_up();

  LinkOptions options_;
  std::mutex mutex_;
  std::condition_variable wake_;
  Outbox outbox_;
  std::vector<std::string> filters_;
  bool filters_changed_ = false;
  bool lost_ = false;
  std::optional<std::chrono::steady_clock::time_point> give_up_at_;  ///< Set to stop.
  std::vector<std::string> subscribed_;                              ///< The link's thread alone uses this.
  std::unique_ptr<Session> session_;
  std::thread thread_;
};

}  // namespace batsched

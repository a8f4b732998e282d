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
#include "daemon/mqtt/size_limit.h"
#include "daemon/mqtt/subscriptions.h"

namespace batsched {

class Session;

/// What is amiss with a connection that works.
struct LinkWarnings {
  std::vector<std::string> texts;
  bool deaf = false;  ///< A subscription is refused.
  bool operator==(const LinkWarnings&) const = default;
};

struct LinkOptions {
  MqttSettings settings;
  std::string client_id;
  bool persistent = false;
  bool expects_session = false;  ///< From an earlier run, which had these filters:
  std::vector<std::string> earlier_filters;
  /// Asked before each connect. It is also published at a clean stop.
  std::function<Message()> will;

  /// On Paho's thread, which holds a lock that all publishing needs. The message is acknowledged when this returns.
  std::function<void(const std::string& topic, const std::string& payload, bool retained)> on_message;
  /// On the link's thread: "" each time it is connected and subscribed, else what is wrong.
  std::function<void(const std::string& trouble)> on_state;
  /// Also on the link's thread, and before `on_state`. Either may be missing.
  std::function<void(const LinkWarnings&)> on_warnings;
  std::function<void(const std::vector<std::string>& filters)> on_subscribed;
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
  /// Replaces the subscriptions, and asks the broker anew for what it has refused.
  void subscribe(std::vector<std::string> filters);
  /// One above `largest_payload` is dropped, with a warning.
  void publish(Message message);
  std::size_t largest_payload() const { return size_limit_.most(); }

 private:
  void run();
  void serve();
  void send(Message message);
  void note_topic(const std::string& topic);
  void take_back(std::size_t in_doubt, bool at_once);
  void report_warnings();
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
  std::set<std::string> stray_topics_;                               ///< On which messages came unasked.
  std::vector<std::string> new_strays_;

  // The link's thread alone changes these.
  Subscriptions subscriptions_;
  SizeLimit size_limit_;
  std::optional<std::chrono::steady_clock::time_point> session_lost_at_;
  std::string session_lost_text_;
  std::string dropped_topic_;
  LinkWarnings reported_;
  std::unique_ptr<Session> session_;
  std::thread thread_;
};

}  // namespace batsched

#pragma once

#include <asio/io_context.hpp>
#include <asio/steady_timer.hpp>

#include <memory>

#include "daemon/mqtt/dispatch_lists.h"
#include "daemon/mqtt/link.h"
#include "daemon/service/intake.h"

namespace batsched {

/// The daemon's connections to the broker, and all that it publishes there. It publishes only what the
/// ObservationStore holds, which is committed. All calls are on the loop.
class BrokerSide {
 public:
  BrokerSide(asio::io_context& io, const Settings& settings, Intake& intake, ObservationStore& observations,
             Writer& writer);

  void start();
  /// After the gateways or the limits have changed.
  void reconfigure(const Settings& settings);

  void publish_plan();
  void publish_result(Json result);
  void publish_changes(const std::vector<FeedEntry>& entries);
  /// Before a stop: sends a schedule that is still waiting for its second.
  void flush();

 private:
  LinkOptions main_options();
  LinkOptions sparkplug_options();
  void note_subscribed(const std::vector<std::string>& filters);
  void report_sparkplug();
  /// On the Sparkplug connection, from any thread.
  void reply(std::vector<Message> messages);
  void announce();
  void publish_schedule();

  asio::io_context& io_;
  MqttSettings settings_;
  Settings::Publish limits_;
  Topics topics_;
  Intake& intake_;
  ObservationStore& observations_;
  Writer& writer_;
  std::optional<StoredSession> stored_session_;  ///< Once started, the main link's thread has it.
  LinkWarnings sparkplug_warnings_;              ///< And the Sparkplug link's thread these two.
  std::string sparkplug_trouble_;
  DispatchLists lists_;
  asio::steady_timer schedule_timer_;
  bool schedule_resting_ = false;
  bool schedule_due_ = false;
  bool started_ = false;
  std::atomic<Moment> sparkplug_since_ = kEpoch;
  std::unique_ptr<Link> sparkplug_;
  Link main_;
};

}  // namespace batsched

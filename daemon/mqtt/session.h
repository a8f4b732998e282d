#pragma once

#include <mqtt/async_client.h>

#include <deque>
#include <functional>
#include <stdexcept>

#include "config/address.h"
#include "daemon/mqtt/link.h"

namespace batsched {

/// The message says what to look at; it is empty if the connection was simply lost.
class BrokerTrouble : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Paho's client, as blocking calls that throw BrokerTrouble. For one thread, which is not Paho's.
class Session {
 public:
  Session(const LinkOptions& options, std::function<void()> on_lost);

  /// `give_up` is asked while it waits.
  void connect(const std::optional<Message>& will, const std::function<bool()>& give_up);
  void subscribe(const std::string& filter);
  void unsubscribe(const std::string& filter);
  /// Waits only if too many are unacknowledged.
  void publish(Message message);
  /// Never throws.
  void close();

 private:
  mqtt::connect_options connect_options(const std::optional<Message>& will);
  std::string explain_refusal(int code) const;
  void await(const mqtt::token_ptr& token);

  const LinkOptions& options_;
  Address address_;
  std::string password_;
  std::function<bool()> give_up_;
  std::deque<mqtt::token_ptr> unacknowledged_;
  mqtt::async_client client_;
};

}  // namespace batsched

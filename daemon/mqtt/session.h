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

  /// Whether the broker had a session for us. `give_up` is asked while it waits.
  bool connect(std::optional<Message> will, const std::function<bool()>& give_up);
  /// The QoS granted; nothing if the broker refuses.
  std::optional<int> subscribe(const std::string& filter);
  void unsubscribe(const std::vector<std::string>& filters);
  /// A broker that grants only QoS 0 hangs up on a message with more.
  void limit_qos(int most) { most_qos_ = most; }
  /// Waits only if too many are unacknowledged.
  void publish(Message message);
  /// Never throws.
  void close();

  /// After `close`: the size of the largest message left unacknowledged, if none as large went through; else 0.
  std::size_t size_in_doubt() const;
  /// Gives the unacknowledged messages, which Paho would otherwise send again as they are at the next connect.
  std::vector<Message> take_back();

 private:
  void make_client();
  bool try_to_connect(const std::optional<Message>& will);
  mqtt::connect_options connect_options(const std::optional<Message>& will);
  std::string explain_refusal(int code) const;
  void await(const mqtt::token_ptr& token);

  const LinkOptions& options_;
  Address address_;
  std::string proxy_variable_;
  std::string password_;
  std::function<void()> on_lost_;
  std::function<bool()> give_up_;
  int most_qos_ = 1;
  std::deque<mqtt::delivery_token_ptr> unacknowledged_;
  std::size_t largest_acknowledged_ = 0;
  std::unique_ptr<mqtt::async_client> client_;
};

}  // namespace batsched

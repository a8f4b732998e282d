#include "daemon/mqtt/session.h"

#include <fmt/format.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <thread>

#include "daemon/mqtt/credentials.h"
#include "daemon/mqtt/diagnosis.h"
#include "daemon/mqtt/proxy.h"

namespace batsched {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kMostUnacknowledged = 200;
constexpr int kPahoBuffer = 10'000;

/// Paho neither sets TCP_NODELAY nor shows its socket, and without it each small message can wait 40 ms.
void send_without_delay(int port) {
  constexpr int kDescriptorsSearched = 1024;
  for (int descriptor = 0; descriptor < kDescriptorsSearched; ++descriptor) {
    sockaddr_in6 peer{};  // The port lies at the same place for IPv4.
    socklen_t size = sizeof peer;
    if (getpeername(descriptor, reinterpret_cast<sockaddr*>(&peer), &size) != 0) continue;
    const int on = 1;
    if ((peer.sin6_family == AF_INET || peer.sin6_family == AF_INET6) && ntohs(peer.sin6_port) == port) {
      setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    }
  }
}

/// With its last client, Paho frees memory that its threads, which nothing can join, may still write to.
/// So one client, which never connects, lasts as long as the process.
void keep_paho_alive() {
  [[maybe_unused]] static const auto* const last_client = new mqtt::async_client("tcp://localhost", "unused");
}

std::size_t size_of(const mqtt::delivery_token_ptr& token) { return token->get_message()->get_payload().size(); }

bool was_delivered(const mqtt::delivery_token_ptr& token) {
  try {
    return token->try_wait();
  } catch (const mqtt::exception&) {
    return false;
  }
}

}  // namespace

Session::Session(const LinkOptions& options, std::function<void()> on_lost)
    : options_(options),
      address_(parse_broker(options.settings.broker)),
      proxy_variable_(settle_proxy(address_)),
      password_(load_credentials(options.settings)),
      on_lost_(std::move(on_lost)) {
  keep_paho_alive();
  make_client();
}

void Session::make_client() {
  client_ = std::make_unique<mqtt::async_client>(address_.url(), options_.client_id, kPahoBuffer);
  // Before connecting: a persistent session delivers at once.
  client_->set_message_callback([this](const mqtt::const_message_ptr& message) {
    if (options_.on_message)
      options_.on_message(message->get_topic(), message->get_payload_str(), message->is_retained());
  });
  client_->set_connection_lost_handler([this](const std::string& /*cause*/) { on_lost_(); });
}

mqtt::connect_options Session::connect_options(const std::optional<Message>& will) {
  const MqttSettings& settings = options_.settings;
  mqtt::connect_options connect;
  // With MQTT 5, Paho C++ 1.2 can drop the session's expiry, and with it every message queued for us.
  connect.set_mqtt_version(MQTTVERSION_3_1_1);
  connect.set_clean_session(!options_.persistent);
  connect.set_keep_alive_interval(static_cast<int>(std::min<Milliseconds>(settings.keep_alive / 1000, 65'535)));
  connect.set_connect_timeout(5s);
  if (!settings.username.empty()) connect.set_user_name(settings.username);
  if (!password_.empty()) connect.set_password(password_);
  if (will) connect.set_will(mqtt::will_options(mqtt::message(will->topic, will->payload, will->qos, will->retained)));
  if (!address_.tls) return connect;
  mqtt::ssl_options tls;
  tls.set_enable_server_cert_auth(true);
  tls.set_verify(true);  // the host name
  if (!settings.ca_file.empty()) tls.set_trust_store(settings.ca_file);
  if (!settings.cert_file.empty()) tls.set_key_store(settings.cert_file);
  if (!settings.key_file.empty()) tls.set_private_key(settings.key_file);
  connect.set_ssl(std::move(tls));
  return connect;
}

std::string Session::explain_refusal(int code) const {
  constexpr int kIdRejected = 2;
  constexpr int kBadLogin = 4;
  constexpr int kNotAuthorised = 5;
  if (code == kBadLogin || code == kNotAuthorised)
    return "it refused the login: the user name or password is wrong, or not authorised";
  if (code == kIdRejected) return fmt::format("it refused the client id '{}'", options_.client_id);
  if (code > 0) return fmt::format("it refused the connection with code {}", code);
  if (!proxy_variable_.empty())
    return fmt::format("it cannot be reached through the proxy in {}; no_proxy can exempt {}", proxy_variable_,
                       address_.host);
  return diagnose_connection(address_, options_.settings);
}

bool Session::connect(std::optional<Message> will, const std::function<bool()>& give_up) {
  give_up_ = give_up;
  unacknowledged_.clear();
  largest_acknowledged_ = 0;
  most_qos_ = 1;
  for (;;) {
    const auto began = std::chrono::steady_clock::now();
    try {
      return try_to_connect(will);
    } catch (const mqtt::exception& error) {
      // A broker that allows only QoS 0 hangs up at once on a will with more, and does not say why.
      const bool hung_up = error.get_return_code() < 0 && std::chrono::steady_clock::now() - began < 2s;
      if (!hung_up || !will || will->qos == 0) throw BrokerTrouble(explain_refusal(error.get_return_code()));
      will->qos = 0;
      // Paho reports the failure before it has tidied up, and a connect that comes at once may fail for that.
      std::this_thread::sleep_for(100ms);
    }
  }
}

bool Session::try_to_connect(const std::optional<Message>& will) {
  const mqtt::token_ptr token = client_->connect(connect_options(will));
  await(token);
  send_without_delay(address_.port);
  return token->get_connect_response().is_session_present();
}

void Session::await(const mqtt::token_ptr& token) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(2 * options_.settings.keep_alive);
  while (!token->wait_for(50ms)) {
    if (give_up_() || std::chrono::steady_clock::now() > deadline) throw BrokerTrouble("it does not answer");
  }
}

std::optional<int> Session::subscribe(const std::string& filter) {
  constexpr int kRefused = 0x80;
  try {
    const mqtt::token_ptr token = client_->subscribe(filter, 1);
    await(token);
    const int granted = token->get_subscribe_response().get_reason_codes().at(0);
    return granted < kRefused ? std::optional(granted) : std::nullopt;
  } catch (const mqtt::exception& error) {
    if (error.get_return_code() != kRefused) throw BrokerTrouble("");
    return std::nullopt;
  }
}

void Session::unsubscribe(const std::vector<std::string>& filters) {
  try {
    if (!filters.empty()) await(client_->unsubscribe(mqtt::string_collection::create(filters)));
  } catch (const mqtt::exception&) {
    throw BrokerTrouble("");
  }
}

void Session::publish(Message message) {
  try {
    unacknowledged_.push_back(client_->publish(mqtt::make_message(std::move(message.topic), std::move(message.payload),
                                                                  std::min(message.qos, most_qos_), message.retained)));
    // A token holds its payload, so those that are done go at once.
    while (!unacknowledged_.empty() &&
           (unacknowledged_.size() > kMostUnacknowledged || unacknowledged_.front()->try_wait())) {
      await(unacknowledged_.front());
      largest_acknowledged_ = std::max(largest_acknowledged_, size_of(unacknowledged_.front()));
      unacknowledged_.pop_front();
    }
  } catch (const mqtt::exception&) {
    throw BrokerTrouble("");
  }
}

std::size_t Session::size_in_doubt() const {
  std::size_t passed = largest_acknowledged_;
  std::size_t pending = 0;
  for (const mqtt::delivery_token_ptr& token : unacknowledged_) {
    std::size_t& largest = was_delivered(token) ? passed : pending;
    largest = std::max(largest, size_of(token));
  }
  return pending > passed ? pending : 0;
}

std::vector<Message> Session::take_back() {
  std::vector<Message> messages;
  for (const mqtt::delivery_token_ptr& token : std::exchange(unacknowledged_, {})) {
    const mqtt::const_message_ptr sent = token->get_message();
    if (!was_delivered(token))
      messages.push_back({sent->get_topic(), sent->get_payload_str(), sent->is_retained(), sent->get_qos()});
  }
  make_client();
  return messages;
}

void Session::close() {
  try {
    if (client_->is_connected() && !unacknowledged_.empty()) unacknowledged_.back()->wait_for(1s);
  } catch (const mqtt::exception&) {
    // The connection is going anyway.
  }
  try {
    client_->disconnect(0)->wait_for(1s);
  } catch (const mqtt::exception&) {
    // It was not connected.
  }
}

}  // namespace batsched

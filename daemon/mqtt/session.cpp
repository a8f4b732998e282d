#include "daemon/mqtt/session.h"

#include <fmt/format.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include "daemon/mqtt/credentials.h"
#include "daemon/mqtt/diagnosis.h"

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

}  // namespace

Session::Session(const LinkOptions& options, std::function<void()> on_lost)
    : options_(options),
      address_(parse_broker(options.settings.broker)),
      password_(load_credentials(options.settings)),
      client_((address_.tls ? "ssl://" : "tcp://") + address_.host_and_port(), options.client_id, kPahoBuffer) {
  // Before connecting: a persistent session delivers at once.
  client_.set_message_callback([this](const mqtt::const_message_ptr& message) {
    if (options_.on_message)
      options_.on_message(message->get_topic(), message->get_payload_str(), message->is_retained());
  });
  client_.set_connection_lost_handler([on_lost = std::move(on_lost)](const std::string& /*cause*/) { on_lost(); });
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
  return diagnose_connection(address_, options_.settings);
}

void Session::connect(const std::optional<Message>& will, const std::function<bool()>& give_up) {
  give_up_ = give_up;
  unacknowledged_.clear();
  try {
    await(client_.connect(connect_options(will)));
  } catch (const mqtt::exception& error) {
    throw BrokerTrouble(explain_refusal(error.get_return_code()));
  }
  send_without_delay(address_.port);
}

void Session::await(const mqtt::token_ptr& token) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(2 * options_.settings.keep_alive);
  while (!token->wait_for(50ms)) {
    if (give_up_() || std::chrono::steady_clock::now() > deadline) throw BrokerTrouble("it does not answer");
  }
}

void Session::subscribe(const std::string& filter) {
  try {
    await(client_.subscribe(filter, 1));
  } catch (const mqtt::exception&) {
    throw BrokerTrouble(
        client_.is_connected() ? fmt::format("it refused the subscription to {}; see its access rules", filter) : "");
  }
}

void Session::unsubscribe(const std::string& filter) {
  try {
    await(client_.unsubscribe(filter));
  } catch (const mqtt::exception&) {
    throw BrokerTrouble("");
  }
}

void Session::publish(Message message) {
  try {
    unacknowledged_.push_back(client_.publish(
        mqtt::make_message(std::move(message.topic), std::move(message.payload), message.qos, message.retained)));
    // A token holds its payload, so those that are done go at once.
    while (!unacknowledged_.empty() &&
           (unacknowledged_.size() > kMostUnacknowledged || unacknowledged_.front()->is_complete())) {
      await(unacknowledged_.front());
      unacknowledged_.pop_front();
    }
  } catch (const mqtt::exception&) {
    throw BrokerTrouble("");
  }
}

void Session::close() {
  try {
    if (client_.is_connected() && !unacknowledged_.empty()) unacknowledged_.back()->wait_for(1s);
  } catch (const mqtt::exception&) {
    unacknowledged_.clear();
  }
  try {
    client_.disconnect(0)->wait_for(1s);
  } catch (const mqtt::exception&) {
    // It was not connected.
  }
}

}  // namespace batsched

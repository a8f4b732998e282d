#include "daemon/http/server.h"

#include <asio/ip/v6_only.hpp>
#include <asio/post.hpp>
#include <netinet/tcp.h>
#include <sys/resource.h>

#include <csignal>

#include "daemon/http/limits.h"

namespace batsched::http {
namespace {

/// Asked anew each time, since `prlimit` can lower it under a running daemon.
std::size_t most_connections() {
  rlimit descriptors{};
  if (getrlimit(RLIMIT_NOFILE, &descriptors) != 0) return limits::kConnections;
  const std::size_t spared = std::min<std::size_t>(limits::kDescriptorsSpared, descriptors.rlim_cur / 2);
  return std::min<std::size_t>(limits::kConnections, descriptors.rlim_cur - spared);
}

/// The kernel keeps a connection until its first bytes come, or for a few seconds. So a real request is read at once,
/// and silent clients that keep coming back cannot push it out.
void defer_silent_clients(int listener) {
  constexpr int kSeconds = 3;
  setsockopt(listener, IPPROTO_TCP, TCP_DEFER_ACCEPT, &kSeconds, sizeof kSeconds);
}

}  // namespace

Server::Server(Handler handler, Headers usual_headers)
    : handler_(std::move(handler)), usual_headers_(std::move(usual_headers)) {}

std::optional<int> Server::listen(const std::string& host, int port, int niceness) {
  using asio::ip::tcp;
  asio::error_code error;
  for (const auto& entry : tcp::resolver(io_).resolve(host, std::to_string(port), tcp::resolver::passive, error)) {
    const tcp::endpoint endpoint = entry.endpoint();
    acceptor_.close(error);
    if (acceptor_.open(endpoint.protocol(), error)) continue;
    acceptor_.set_option(tcp::acceptor::reuse_address(true), error);
    if (endpoint.address().is_v6()) acceptor_.set_option(asio::ip::v6_only(false), error);
    if (acceptor_.bind(endpoint, error) || acceptor_.listen(tcp::acceptor::max_listen_connections, error)) continue;
    defer_silent_clients(acceptor_.native_handle());
    port = acceptor_.local_endpoint(error).port();
    // OpenSSL writes without MSG_NOSIGNAL.
    std::signal(SIGPIPE, SIG_IGN);
    asio::post(io_, [this] { sweep(); });
    thread_ = std::thread([this, niceness] {
      setpriority(PRIO_PROCESS, gettid(), niceness);
      io_.run();
    });
    return port;
  }
  acceptor_.close(error);
  return std::nullopt;
}

void Server::set_certificate(std::shared_ptr<ssl_ctx_st> certificate) {
  asio::post(io_, [this, certificate = std::move(certificate)] { certificate_ = certificate; });
}

void Server::stop() {
  if (!thread_.joinable()) return;
  asio::post(io_, [this] {
    while (!connections_.empty()) (*connections_.begin())->close();
    io_.stop();
  });
  thread_.join();
}

void Server::accept() {
  accepting_ = true;
  acceptor_.async_accept([this](const asio::error_code& error, asio::ip::tcp::socket socket) {
    if (!error) admit(std::move(socket));
    // With no descriptor left it would spin, so the next sweep tries again.
    accepting_ = !error || (error == asio::error::no_descriptors && drop_longest_waiting());
    if (accepting_) accept();
  });
}

void Server::admit(asio::ip::tcp::socket socket) {
  asio::error_code error;
  std::string address = socket.remote_endpoint(error).address().to_string();
  if (error) return;
  while (connections_.size() >= most_connections()) {
    if (!drop_longest_waiting()) return;
  }
  const auto connection =
      std::make_shared<Connection>(*this, Transport(std::move(socket), certificate_), std::move(address));
  connections_.insert(connection);
  connection->go_on();
}

bool Server::drop_longest_waiting() {
  // A screen pauses between two requests, and must outlast a crowd that keeps coming back.
  const auto rank = [](const auto& connection) {
    const auto credit = connection->is_kept() ? limits::kPatience : std::chrono::seconds(0);
    return std::pair(connection->state() == Connection::State::kHandling, connection->since() + credit);
  };
  const auto longest = std::ranges::min_element(connections_, {}, rank);
  if (longest == connections_.end()) return false;
  (*longest)->close();
  return true;
}

void Server::sweep() {
  const Clock::time_point now = Clock::now();
  for (auto next = connections_.begin(); next != connections_.end();) (*next++)->close_if_late(now);
  if (!accepting_) accept();
  sweep_timer_.expires_after(std::chrono::seconds(1));
  sweep_timer_.async_wait([this](const asio::error_code& /*error*/) { sweep(); });
}

void Server::handle(const ExchangePtr& exchange) {
  exchange->attempt([&] { handler_(exchange); });
}

void Server::check_room_for_bodies() const {
  std::size_t bytes = 0;
  for (const auto& connection : connections_) bytes += connection->body_received();
  if (bytes > limits::kBodiesBytes) throw Refusal(503, "too many large requests are arriving; try again in a moment");
}

/// A client that reads slowly keeps an old schedule in memory.
void Server::make_room_for_answers() {
  std::vector<std::shared_ptr<Connection>> sending;
  std::ranges::copy_if(connections_, std::back_inserter(sending),
                       [](const auto& one) { return one->body_in_sending() != nullptr; });
  std::ranges::sort(sending, std::greater(), &Connection::since);
  std::set<const std::string*> kept;
  std::size_t bytes = 0;
  for (const auto& connection : sending) {
    const std::string* body = connection->body_in_sending();
    if (kept.contains(body)) continue;
    if (!kept.empty() && bytes + body->size() > limits::kBodiesBytes) {
      connection->close();
    } else {
      kept.insert(body);
      bytes += body->size();
    }
  }
}

}  // namespace batsched::http

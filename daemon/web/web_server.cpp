#include "daemon/web/web_server.h"

#include <fmt/format.h>
#include <httplib.h>
#include <sys/resource.h>

#include <filesystem>

#include "config/address.h"
#include "daemon/observation/log.h"
#include "daemon/web/acting_routes.h"
#include "daemon/web/reading_routes.h"
#include "daemon/web/threads.h"

namespace batsched {
namespace {

void set_headers(httplib::Server& server) {
  server.set_default_headers(
      {{"Cache-Control", "no-store"},
       {"X-Content-Type-Options", "nosniff"},
       {"X-Frame-Options", "DENY"},
       {"Referrer-Policy", "same-origin"},
       {"Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"}});
}

/// The library waits for its connections as it stops, and a slow client could make that last.
void hang_up_on_clients(int port) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", ignored)) {
    const int descriptor = std::stoi(entry.path().filename());
    sockaddr_in6 own{};
    socklen_t size = sizeof own;
    const bool named = getsockname(descriptor, reinterpret_cast<sockaddr*>(&own), &size) == 0;
    if (named && (own.sin6_family == AF_INET || own.sin6_family == AF_INET6) && ntohs(own.sin6_port) == port)
      shutdown(descriptor, SHUT_RDWR);
  }
}

}  // namespace

WebServer::WebServer(Observatory& observatory, Office& office) : observatory_(observatory), office_(office) {}

WebServer::~WebServer() {
  if (!thread_.joinable()) return;
  while (!server_->is_running() && !ended_) std::this_thread::yield();  // An earlier stop would be missed.
  door_.stop();
  server_->stop();
  hang_up_on_clients(port_);
  thread_.join();
}

void WebServer::set_guards(const Guards& guards) {
  door_.set_tokens(guards.tokens);
  const std::lock_guard lock(certificate_mutex_);
  if (guards.certificate) certificate_ = guards.certificate;
}

std::shared_ptr<SSL_CTX> WebServer::certificate() {
  const std::lock_guard lock(certificate_mutex_);
  return certificate_;
}

std::unique_ptr<httplib::Server> WebServer::new_server() {
  if (!certificate()) return std::make_unique<httplib::Server>();
  return std::make_unique<httplib::SSLServer>([this](SSL_CTX& context) {
    // Each connection takes the certificate as it comes, so that a renewed one needs no restart.
    const auto take_certificate = [](SSL* connection, int* /*alert*/, void* server) {
      const bool taken = SSL_set_SSL_CTX(connection, static_cast<WebServer*>(server)->certificate().get()) != nullptr;
      return taken ? SSL_CLIENT_HELLO_SUCCESS : SSL_CLIENT_HELLO_ERROR;
    };
    SSL_CTX_set_client_hello_cb(&context, take_certificate, this);
    return SSL_CTX_set_min_proto_version(&context, TLS1_2_VERSION) == 1;
  });
}

void WebServer::listen(const std::string& address) {
  if (address == "off" || thread_.joinable()) return;
  Address at = parse_listen(address);
  server_ = new_server();
  // The library's default is SO_REUSEPORT, which would let two daemons share a port in silence.
  server_->set_socket_options([this](int socket) {
    socket_ = socket;
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  });
  server_->set_tcp_nodelay(true);
  port_ = at.port = at.port == 0                              ? server_->bind_to_any_port(at.host)
                    : server_->bind_to_port(at.host, at.port) ? at.port
                                                              : -1;
  if (port_ < 0) {
    if (!std::exchange(complained_, true))
      log_error(fmt::format("cannot serve the board on {}: the address is in use, or not this machine's; trying again",
                            address));
    return;
  }
  // The library was built with a backlog of 5, and a screen that finds it full tries again only after a second.
  ::listen(socket_, SOMAXCONN);
  set_headers(*server_);
  share_threads(*server_, certificate() != nullptr);
  add_reading_routes(*server_, observatory_, door_);
  add_acting_routes(*server_, door_, office_);
  const std::string url = fmt::format("{}://{}/", certificate() ? "https" : "http", at.host_and_port());
  observatory_.update([&](Observation& seen) { seen.board_url = url; });
  log_info("the board is at " + url);
  thread_ = std::thread([this] {
    setpriority(PRIO_PROCESS, gettid(), 5);
    server_->listen_after_bind();
    ended_ = true;
  });
}

}  // namespace batsched

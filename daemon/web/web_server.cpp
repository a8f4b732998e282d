#include "daemon/web/web_server.h"

#include <fmt/format.h>
#include <httplib.h>
#include <sys/resource.h>

#include <filesystem>

#include "config/address.h"
#include "daemon/observation/log.h"
#include "daemon/reports/schedule_json.h"
#include "daemon/web/board_data.h"
#include "daemon/web/metrics.h"

namespace batsched {
namespace {

constexpr std::size_t kWebThreads = 16;
constexpr const char* kJsonType = "application/json";

struct Asset {
  const char* route;
  const char* type;
  std::string_view content;
};

// clang-format off
constexpr std::array<Asset, 9> kAssets{{
    {"/", "text/html; charset=utf-8",
#include "web/assets/board.html.inc"
    }, {"/station", "text/html; charset=utf-8",
#include "web/assets/station.html.inc"
    }, {"/style.css", "text/css",
#include "web/assets/style.css.inc"
    }, {"/live.js", "text/javascript",
#include "web/assets/live.js.inc"
    }, {"/marks.js", "text/javascript",
#include "web/assets/marks.js.inc"
    }, {"/gantt.js", "text/javascript",
#include "web/assets/gantt.js.inc"
    }, {"/board.js", "text/javascript",
#include "web/assets/board.js.inc"
    }, {"/station.js", "text/javascript",
#include "web/assets/station.js.inc"
    }, {"/icon.svg", "image/svg+xml",
#include "web/assets/icon.svg.inc"
    }}};
// clang-format on

/// Through a provider, which the library sends as it is: its Brotli would take seconds on a large schedule.
void send(httplib::Response& response, const char* type, const std::shared_ptr<const std::string>& body) {
  response.set_content_provider(
      body->size(), type, [body](std::size_t offset, std::size_t length, httplib::DataSink& sink) {
        return offset <= body->size() && length <= body->size() - offset && sink.write(body->data() + offset, length);
      });
}

void send(httplib::Response& response, const char* type, std::string body) {
  send(response, type, std::make_shared<const std::string>(std::move(body)));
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

WebServer::WebServer(Observatory& observatory) : observatory_(observatory) {}

WebServer::~WebServer() {
  if (!thread_.joinable()) return;
  while (!server_->is_running() && !ended_) std::this_thread::yield();  // An earlier stop would be missed.
  server_->stop();
  hang_up_on_clients(port_);
  thread_.join();
}

void WebServer::listen(const std::string& address) {
  if (address == "off" || thread_.joinable()) return;
  Address at = parse_listen(address);
  server_ = std::make_unique<httplib::Server>();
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
  add_routes();
  const std::string url = fmt::format("http://{}/", at.host_and_port());
  observatory_.update([&](Observation& seen) { seen.board_url = url; });
  log_info("the board is at " + url);
  thread_ = std::thread([this] {
    setpriority(PRIO_PROCESS, gettid(), 5);
    server_->listen_after_bind();
    ended_ = true;
  });
}

WebServer::Body WebServer::cached(Cache& cache, std::string (*render)(const Observation&)) {
  const std::lock_guard lock(cache.mutex);
  const Observation seen = observatory_.look();
  if (std::exchange(cache.version, seen.version) != seen.version)
    cache.body = std::make_shared<const std::string>(render(seen));
  return cache.body;
}

void WebServer::add_routes() {
  using httplib::Request;
  using httplib::Response;
  server_->new_task_queue = [] { return new httplib::ThreadPool(kWebThreads); };
  // A connection that is kept alive would hold a thread for each screen in the plant.
  server_->set_keep_alive_max_count(1)
      .set_keep_alive_timeout(2)
      .set_read_timeout(2)
      .set_write_timeout(5)
      .set_payload_max_length(1024);
  server_->set_default_headers({{"Cache-Control", "no-store"},
                                {"X-Content-Type-Options", "nosniff"},
                                {"Content-Security-Policy", "default-src 'self'"}});
  server_->set_pre_routing_handler([](const Request& request, Response& response) {
    if (request.method == "GET" || request.method == "HEAD") return httplib::Server::HandlerResponse::Unhandled;
    response.status = 405;
    response.set_header("Allow", "GET, HEAD");
    return httplib::Server::HandlerResponse::Handled;
  });
  for (const Asset& asset : kAssets) {
    server_->Get(asset.route, [&asset](const Request&, Response& response) {
      send(response, asset.type, std::string(asset.content));
    });
  }
  server_->Get("/api/schedule", [this](const Request&, Response& response) {
    send(response, kJsonType, cached(schedule_, [](const Observation& seen) { return schedule_json(*seen.schedule); }));
  });
  server_->Get("/board/data", [this](const Request& request, Response& response) {
    if (request.has_param("machine"))
      return send(response, kJsonType, board_data(observatory_.look(), request.get_param_value("machine")));
    send(response, kJsonType, cached(board_, [](const Observation& seen) { return board_data(seen); }));
  });
  server_->Get("/board/pulse", [this](const Request&, Response& response) {
    send(response, kJsonType, json_text(observatory_.look().health()));
  });
  server_->Get("/healthz", [this](const Request&, Response& response) {
    const Observation seen = observatory_.look();
    if (!seen.healthy()) response.status = 503;
    send(response, kJsonType, json_text(seen.health()));
  });
  server_->Get("/metrics", [this](const Request&, Response& response) {
    send(response, "text/plain; version=0.0.4; charset=utf-8", metrics_text(observatory_.look()));
  });
}

}  // namespace batsched

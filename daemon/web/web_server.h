#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

#include "daemon/observation/observatory.h"

namespace httplib {
class Server;
}

namespace batsched {

/// The read-only board, /api/schedule, /healthz and /metrics, on threads of their own that see only the Observatory.
class WebServer {
 public:
  explicit WebServer(Observatory& observatory);
  WebServer(const WebServer&) = delete;
  WebServer& operator=(const WebServer&) = delete;
  ~WebServer();

  /// Does nothing for "off", or once it listens. A port that is taken is logged once: planning matters more.
  void listen(const std::string& address);

 private:
  using Body = std::shared_ptr<const std::string>;
  /// A large answer is made once for each version, and only if someone asks.
  struct Cache {
    std::mutex mutex;
    std::int64_t version = -1;
    Body body;
  };

  void add_routes();
  Body cached(Cache& cache, std::string (*render)(const Observation&));

  Observatory& observatory_;
  Cache schedule_;
  Cache board_;
  bool complained_ = false;
  int port_ = 0;
  int socket_ = -1;
  std::atomic<bool> ended_ = false;
  std::unique_ptr<httplib::Server> server_;
  std::thread thread_;
};

}  // namespace batsched

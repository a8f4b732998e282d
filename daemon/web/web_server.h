#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

#include "daemon/observation/observatory.h"
#include "daemon/web/doorkeeper.h"
#include "daemon/web/guards.h"
#include "daemon/web/office.h"

namespace httplib {
class Server;
}

namespace batsched {

/// HTTP, on threads of its own. They read what is committed, and act only through the Office.
class WebServer {
 public:
  WebServer(Observatory& observatory, Office& office);
  WebServer(const WebServer&) = delete;
  WebServer& operator=(const WebServer&) = delete;
  ~WebServer();

  /// They hold from the next connection on. Whether there is TLS is settled once it listens.
  void set_guards(const Guards& guards);
  /// Does nothing for "off", or once it listens. A port that is taken is logged once: planning matters more.
  void listen(const std::string& address);

 private:
  std::unique_ptr<httplib::Server> new_server();
  std::shared_ptr<ssl_ctx_st> certificate();

  Observatory& observatory_;
  Office& office_;
  Doorkeeper door_;
  std::mutex certificate_mutex_;
  std::shared_ptr<ssl_ctx_st> certificate_;
  bool complained_ = false;
  int port_ = 0;
  int socket_ = -1;
  std::atomic<bool> ended_ = false;
  std::unique_ptr<httplib::Server> server_;
  std::thread thread_;
};

}  // namespace batsched

#pragma once

#include "daemon/http/server.h"
#include "daemon/web/acting_routes.h"
#include "daemon/web/guards.h"
#include "daemon/web/pulse.h"
#include "daemon/web/reading_routes.h"

namespace batsched {

/// The routes, on threads of their own. They read what is committed, and act only through the Office.
class WebServer {
 public:
  WebServer(Observatory& observatory, Office& office);
  WebServer(const WebServer&) = delete;
  WebServer& operator=(const WebServer&) = delete;
  ~WebServer() { server_.stop(); }

  /// They hold from the next connection on.
  void set_guards(const Guards& guards);
  /// Does nothing for "off", or once it listens. A port that is taken is logged once: planning matters more.
  void listen(const std::string& address);
  /// After the Observation has got a new version.
  void notify_screens() { pulse_.notify(); }

 private:
  void route(const http::ExchangePtr& exchange) const;

  Observatory& observatory_;
  http::Server server_;
  Routes routes_;
  Doorkeeper door_;  ///< The server's thread has it.
  Pulse pulse_;
  ReadingRoutes reading_;
  ActingRoutes acting_;
  bool has_tls_ = false;
  bool listens_ = false;
  bool complained_ = false;
};

}  // namespace batsched

#pragma once

#include "daemon/http/server.h"
#include "daemon/web/acting_routes.h"
#include "daemon/web/credentials.h"
#include "daemon/web/long_poll.h"
#include "daemon/web/reading_routes.h"

namespace batsched {

/// The routes, on threads of their own. They read what is committed, and act only through the Actions.
class WebServer {
 public:
  WebServer(ObservationStore& observations, Actions& actions);
  WebServer(const WebServer&) = delete;
  WebServer& operator=(const WebServer&) = delete;
  ~WebServer() { server_.stop(); }

  /// They hold from the next connection on.
  void set_credentials(const WebCredentials& credentials);
  /// Does nothing for "off", or once it listens. A port that is taken is logged once: planning matters more.
  void listen(const std::string& address);
  /// After the Observation has got a new version.
  void notify_screens() { long_poll_.notify(); }
  const Routes& routes() const { return routes_; }

 private:
  void route(const http::ExchangePtr& exchange) const;

  ObservationStore& observations_;
  http::Server server_;
  Routes routes_;
  LoginThrottle door_;  ///< The server's thread has it.
  LongPoll long_poll_;
  ReadingRoutes reading_;
  ActingRoutes acting_;
  bool has_tls_ = false;
  bool listens_ = false;
  bool complained_ = false;
};

}  // namespace batsched

#pragma once

#include <asio/steady_timer.hpp>

#include "daemon/observation/observation_store.h"
#include "daemon/web/login_throttle.h"
#include "daemon/web/routes.h"

namespace batsched {

/// Pushes new versions to the screens, by long polling: a screen names the version that it has, and the answer waits
/// for another. That passes any proxy as it is. After two seconds the answer comes all the same, so that a screen
/// knows that its plan is not stale.
class LongPoll {
 public:
  LongPoll(Routes& routes, asio::io_context& io, const ObservationStore& observations, const LoginThrottle& door);

  /// From any thread, after a new version.
  void notify();

 private:
  void take(const http::ExchangePtr& exchange);
  http::Response present() const;

  asio::io_context& io_;
  const ObservationStore& observations_;
  const LoginThrottle& door_;
  asio::steady_timer timer_;
  std::atomic<bool> is_due_ = false;
  std::vector<std::weak_ptr<http::Exchange>> waiting_;
};

}  // namespace batsched

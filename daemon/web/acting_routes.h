#pragma once

#include "daemon/web/actions.h"
#include "daemon/web/login_throttle.h"
#include "daemon/web/routes.h"

namespace batsched {

/// The routes that want a token. They are the only ones that take a POST.
class ActingRoutes {
 public:
  ActingRoutes(Routes& routes, LoginThrottle& door, Actions& actions);

 private:
  using Act = std::function<void(const http::ExchangePtr& exchange, const Actor& actor, std::string body)>;

  Route guarded(Act act);
  void admit(const http::ExchangePtr& exchange, const Act& act, http::Clock::time_point patience);
  void take_events(const http::ExchangePtr& exchange, const Actor& actor, std::string body);
  void look_at_file(Json (Actions::*look)(const Upload&), const http::ExchangePtr& exchange, const Actor& actor,
                    std::string body);

  LoginThrottle& door_;
  Actions& actions_;
  std::atomic<std::size_t> queued_bytes_ = 0;
  std::atomic<bool> reading_file_ = false;  ///< One at a time, since each takes a copy of the shop.
  Worker inbox_{kAheadOfSearch};
  Worker files_{kAheadOfSearch};
};

}  // namespace batsched

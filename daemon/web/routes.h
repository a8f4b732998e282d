#pragma once

#include "daemon/http/exchange.h"
#include "daemon/runtime/worker.h"

namespace batsched {

struct Route {
  bool takes_post = false;  ///< Else GET and HEAD.
  http::Handler handler;
};
/// By path. One that ends in "{id}" takes any text there, also with a slash.
using Routes = std::map<std::string, Route>;

/// For a step that would hold up the server's thread.
inline void hand_to(Worker& worker, const http::ExchangePtr& exchange, std::function<void()> step) {
  worker.post([exchange, step = std::move(step)](const std::stop_token& /*stop*/) { exchange->attempt(step); });
}

}  // namespace batsched

#pragma once

#include "daemon/observation/observation_store.h"
#include "daemon/web/routes.h"

namespace batsched {

/// The pages, and all that needs no token.
class ReadingRoutes {
 public:
  ReadingRoutes(Routes& routes, const ObservationStore& observations);

 private:
  http::Handler cached(std::string (*render)(const Observation&));
  http::Handler rendered(std::function<http::Response(const Observation&, const http::Request&)> render,
                         Worker* worker = nullptr);

  const ObservationStore& observations_;
  Worker large_{kAheadOfSearch};  ///< So that a whole schedule holds up no station.
  Worker small_{kAheadOfSearch};
  Worker erp_{kAheadOfSearch};  ///< So that a long list of orders holds up no screen.
};

}  // namespace batsched

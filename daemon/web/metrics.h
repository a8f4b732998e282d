#pragma once

#include <string>

#include "daemon/observation/observation_store.h"

namespace batsched {

/// In Prometheus's text format.
std::string metrics_text(const Observation& seen);

}  // namespace batsched

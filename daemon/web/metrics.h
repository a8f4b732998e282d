#pragma once

#include <string>

#include "daemon/observation/observatory.h"

namespace batsched {

/// In Prometheus's text format.
std::string metrics_text(const Observation& seen);

}  // namespace batsched

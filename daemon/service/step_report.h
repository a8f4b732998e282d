#pragma once

#include "daemon/observation/observatory.h"
#include "daemon/service/engine.h"

namespace batsched {

/// Makes a committed step visible: in the Observatory, and in the log.
void show(Engine& engine, const Step& step, const Configuration& configuration, Observatory& observatory);

/// Warns once each time the write-ahead log has grown large, which only a long reader can cause.
void watch_log_size(const Observation& seen, bool& is_large);

}  // namespace batsched

#pragma once

#include "daemon/observation/observation_store.h"
#include "daemon/service/engine.h"

namespace batsched {

/// Makes a committed step visible: in the ObservationStore, and in the log.
void show(Engine& engine, const Step& step, const Configuration& configuration, ObservationStore& observations);

/// Warns once each time the write-ahead log has grown large, which only a long reader can cause.
void watch_log_size(const Observation& seen, bool& is_large);

}  // namespace batsched

#pragma once

#include "daemon/mqtt/exchange.h"
#include "daemon/sync/files.h"
#include "daemon/sync/turn.h"

namespace batsched {

/// Fetches the source, tries it on a copy of the shop, and sends what it changes. Throws std::runtime_error.
TurnResult load_source(const SourceSettings& source, const SyncRun& run, StateFile& state,
                       std::optional<Exchange>& connection);

}  // namespace batsched

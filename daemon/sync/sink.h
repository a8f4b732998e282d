#pragma once

#include "daemon/sync/files.h"
#include "daemon/sync/turn.h"

namespace batsched {

/// Whether it gets the planned dates, and so has news at each revision.
bool takes_dates(const Endpoint& sink);

/// Gives the sink all that it has not acknowledged. Throws std::runtime_error; what was acknowledged before stays so.
TurnResult serve_sink(const Endpoint& sink, const SyncRun& run, StateFile& state);

}  // namespace batsched

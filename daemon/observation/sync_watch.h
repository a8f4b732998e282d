#pragma once

#include "config/settings.h"
#include "scheduler/model/plant.h"

// How the sources and sinks are. `batsched sync` reports on them, so one that is silent may mean that it has stopped.
namespace batsched {

/// Those of the settings, and any other that was reported on since they were read.
std::vector<SyncState> watched_syncs(const ErpState& state, const Settings& settings, Moment settings_read_at);

/// Empty if all is well.
std::string sync_warning(const SyncState& sync, Moment now, const date::time_zone* zone);

}  // namespace batsched

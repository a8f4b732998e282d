#pragma once

#include <sys/types.h>

#include "daemon/sync/turn.h"

namespace batsched {

/// A source or a sink of the run's settings.
struct SyncJob {
  const Endpoint& endpoint;
  const SourceSettings* source = nullptr;  ///< Null for a sink.
};

/// The sources first.
std::vector<SyncJob> jobs_of(const Settings& settings);

/// Starts a process that takes one turn and reports to the daemon. It exits with 0 if all went well.
pid_t start_turn(const SyncJob& job, const SyncRun& run);

/// Reads the files that the sources and sinks name. Throws SettingsError.
void check_jobs(const Settings& settings);

}  // namespace batsched

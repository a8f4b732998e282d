#pragma once

#include "daemon/service/configuration.h"

namespace batsched {

/// What all sources and sinks of one `batsched sync` share.
struct SyncRun {
  Configuration configuration;
  std::string state_folder;
  bool is_once = false;  ///< Someone reads its output.
  bool is_dry_run = false;
  std::string confirmed;  ///< The source whose load goes ahead, whatever it cancels.
};

/// What one turn of a source or a sink has come to, unless it has thrown.
struct TurnResult {
  std::string error;
  std::string summary;    ///< For people.
  bool is_news = false;   ///< The summary is worth keeping.
  std::string held_load;  ///< See SyncState.
};

/// Below the topic of events.
constexpr const char* kSyncSubtopic = "/sync";

}  // namespace batsched

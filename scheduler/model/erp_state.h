#pragma once

#include <map>
#include <optional>
#include <string>

#include "scheduler/model/time.h"

// What a daemon keeps for those who load files into it. No plan depends on it.
namespace batsched {

/// What `batsched sync` has last reported of a source or a sink.
struct SyncState {
  std::string kind;  ///< "source" or "sink".
  std::string name;
  Time every = 0;  ///< The next report is due within this time.
  Moment reported_at;
  std::optional<Moment> succeeded_at;
  std::string error;
  std::string summary;  ///< Of the last load that changed something.
  std::optional<Moment> summary_at;
  std::string held_load;  ///< Names the load that waits for a planner to confirm it; else empty.
  bool confirmed = false;
  bool operator==(const SyncState&) const = default;
};

struct ErpState {
  std::map<std::pair<std::string, std::string>, SyncState> syncs;  ///< By kind and name.
  std::map<std::string, std::string> columns;  ///< By heading: what a planner has matched it to, as for `--column`.
  bool operator==(const ErpState&) const = default;
};

}  // namespace batsched

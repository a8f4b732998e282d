#include "daemon/observation/sync_watch.h"

#include <fmt/format.h>

#include "scheduler/model/plant_time.h"

namespace batsched {

std::vector<SyncState> watched_syncs(const ErpState& state, const Settings& settings, Moment settings_read_at) {
  std::vector<SyncState> watched;
  auto others = state.syncs;
  const auto add = [&](const Endpoint& endpoint) {
    auto reported = others.extract({endpoint.kind, endpoint.name});
    watched.push_back(reported ? std::move(reported.mapped())
                               : SyncState{endpoint.kind, endpoint.name, endpoint.report_period(), settings_read_at});
  };
  std::ranges::for_each(settings.sources, add);
  std::ranges::for_each(settings.sinks, add);
  for (auto& [key, sync] : others) {
    if (sync.reported_at >= settings_read_at) watched.push_back(std::move(sync));
  }
  return watched;
}

std::string sync_warning(const SyncState& sync, Moment now, const date::time_zone* zone) {
  constexpr int kPeriodsOfGrace = 3;
  if (now - sync.reported_at > kPeriodsOfGrace * sync.every) {
    return fmt::format("{} '{}' is late: nothing was heard of it since {}; is batsched sync running?", sync.kind,
                       sync.name, minute_text(zone, sync.reported_at));
  }
  return sync.error.empty() ? "" : fmt::format("{} '{}' has failed: {}", sync.kind, sync.name, sync.error);
}

}  // namespace batsched

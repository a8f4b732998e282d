#include "daemon/observation/observation_store.h"

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>

#include "daemon/observation/log.h"
#include "daemon/observation/sync_watch.h"
#include "daemon/runtime/wall_clock.h"

namespace batsched {

Json Observation::health() const {
  Json json{{"healthy", healthy()},
            {"pid", getpid()},
            {"now_s", json_seconds(wall_clock())},
            {"version", version},
            {"revision", schedule->revision},
            {"planning", loop_alive() ? searching ? "searching" : "idle" : "stuck"},
            {"board", text_or_null(board_url)},
            {"broker",
             {{"url", broker},
              {"connected", broker_trouble.empty()},
              {"error", text_or_null(broker_trouble)},
              {"subscribed", subscribed()},
              {"warnings", broker_warnings()}}},
            {"plan_error", text_or_null(plan_trouble)},
            {"database", {{"writable", storage_trouble().empty()}, {"error", text_or_null(storage_trouble())}}}};
  for (const SyncState& sync : *syncs) {
    json["sync"].push_back({{"kind", sync.kind},
                            {"name", sync.name},
                            {"succeeded_s", json_seconds(sync.succeeded_at)},
                            {"warning", text_or_null(sync_warning(sync, wall_clock(), zone))}});
  }
  return json;
}

std::vector<std::string> Observation::broker_warnings() const {
  std::vector<std::string> all = link_warnings[0].texts;
  all.insert(all.end(), link_warnings[1].texts.begin(), link_warnings[1].texts.end());
  return all;
}

std::uintmax_t Observation::file_bytes(const char* suffix) const {
  std::error_code error;
  const std::uintmax_t bytes = std::filesystem::file_size(database + suffix, error);
  return error ? 0 : bytes;
}

void ObservationStore::report_storage(Part part, const std::string& trouble) {
  std::string before;
  update([&](Observation& seen) {
    before = std::exchange(seen.storage_troubles[static_cast<std::size_t>(part)], trouble);
  });
  if (before == trouble) return;
  const char* what = part == Part::kInbox ? "events" : "plans";
  if (trouble.empty()) return log_info(fmt::format("the database takes {} again", what));
  log_error(fmt::format("cannot store {}: {}; trying again, and the broker keeps what is not stored", what, trouble));
}

void ObservationStore::report_broker(const std::string& trouble) {
  std::string before;
  update([&](Observation& seen) { before = std::exchange(seen.broker_trouble, trouble); });
  if (trouble.empty()) return log_info("connected to the broker at " + look().broker);
  if (before != trouble)
    log_warning(fmt::format("no connection to the broker at {}: {}; trying again", look().broker, trouble));
}

void ObservationStore::report_warnings(Connection connection, const LinkWarnings& warnings) {
  std::vector<std::string> before;
  update([&](Observation& seen) {
    before = std::exchange(seen.link_warnings[static_cast<std::size_t>(connection)], warnings).texts;
  });
  for (const std::string& text : warnings.texts) {
    if (std::find(before.begin(), before.end(), text) == before.end()) log_warning("the broker: " + text);
  }
  if (warnings.texts.empty() && !before.empty()) log_info("the warnings about the broker no longer hold");
}

void ObservationStore::report_plan(const std::string& trouble) {
  std::string before;
  update([&](Observation& seen) { before = std::exchange(seen.plan_trouble, trouble); });
  if (before == trouble) return;
  trouble.empty() ? log_info("the plan is whole again")
                  : log_error(trouble + ". All events are kept; please report this");
}

}  // namespace batsched

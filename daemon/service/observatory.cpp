#include "daemon/service/observatory.h"

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>

#include "daemon/service/configuration.h"
#include "daemon/service/log.h"

namespace batsched {

Json Observation::health() const {
  const auto or_null = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
  return {{"healthy", healthy()},
          {"pid", getpid()},
          {"now_s", json_seconds(wall_clock())},
          {"version", version},
          {"revision", schedule->revision},
          {"planning", loop_alive() ? searching ? "searching" : "idle" : "stuck"},
          {"board", or_null(board_url)},
          {"broker", {{"url", broker}, {"connected", broker_trouble.empty()}, {"error", or_null(broker_trouble)}}},
          {"database", {{"writable", storage_trouble().empty()}, {"error", or_null(storage_trouble())}}}};
}

std::uintmax_t Observation::file_bytes(const char* suffix) const {
  std::error_code error;
  const std::uintmax_t bytes = std::filesystem::file_size(database + suffix, error);
  return error ? 0 : bytes;
}

void Observatory::report_storage(Part part, const std::string& trouble) {
  std::string before;
  update([&](Observation& seen) {
    before = std::exchange(seen.storage_troubles[static_cast<std::size_t>(part)], trouble);
  });
  if (before == trouble) return;
  const char* what = part == Part::kInbox ? "events" : "plans";
  if (trouble.empty()) return log_info(fmt::format("the database takes {} again", what));
  log_error(fmt::format("cannot store {}: {}; trying again, and the broker keeps what is not stored", what, trouble));
}

void Observatory::report_broker(const std::string& trouble) {
  std::string before;
  update([&](Observation& seen) { before = std::exchange(seen.broker_trouble, trouble); });
  if (trouble.empty()) return log_info("connected to the broker at " + look().broker);
  if (before != trouble)
    log_warning(fmt::format("no connection to the broker at {}: {}; trying again", look().broker, trouble));
}

}  // namespace batsched

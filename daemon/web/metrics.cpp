#include "daemon/web/metrics.h"

#include <fmt/format.h>

#include <algorithm>

#include "daemon/observation/sync_watch.h"
#include "daemon/runtime/wall_clock.h"

namespace batsched {

std::string metrics_text(const Observation& seen) {
  std::string text;
  const auto family = [&](std::string_view name, std::string_view type, std::string_view help) {
    text += fmt::format("# HELP batsched_{0} {2}\n# TYPE batsched_{0} {1}\n", name, type, help);
  };
  const auto single = [&](std::string_view name, auto value, std::string_view help) {
    family(name, name.ends_with("_total") ? "counter" : "gauge", help);
    text += fmt::format("batsched_{} {}\n", name, value);
  };

  family("events_total", "counter", "Events by their result.");
  for (std::size_t status = 0; status < seen.events.size(); ++status) {
    text += fmt::format("batsched_events_total{{result=\"{}\"}} {}\n", name_of(static_cast<Status>(status)),
                        seen.events[status]);
  }
  family("replan_latency_seconds", "histogram", "From an event's arrival to the commit of the repaired plan.");
  std::int64_t count = 0;
  for (std::size_t bucket = 0; bucket < seen.latency_counts.size(); ++bucket) {
    const auto& bounds = Observation::kLatencyBounds;
    text += fmt::format("batsched_replan_latency_seconds_bucket{{le=\"{}\"}} {}\n",
                        bucket < bounds.size() ? fmt::to_string(bounds[bucket]) : "+Inf",
                        count += seen.latency_counts[bucket]);
  }
  text += fmt::format("batsched_replan_latency_seconds_sum {}\nbatsched_replan_latency_seconds_count {}\n",
                      seen.latency_sum, count);

  const Schedule& schedule = *seen.schedule;
  const auto late = std::count_if(schedule.orders.begin(), schedule.orders.end(),
                                  [](const PlannedOrder& order) { return order.tardiness() > 0; });
  const auto down = [](const auto& all) {
    return std::count_if(all.begin(), all.end(),
                         [](const auto& entry) { return entry.second.down && !entry.second.removed; });
  };
  single("revision", schedule.revision, "The current revision.");
  single("weighted_tardiness_seconds", schedule.weighted_tardiness / kSecond, "Of the current schedule.");
  single("makespan_seconds", in_seconds(schedule.makespan), "Of the current schedule.");
  single("operations_moved_total", seen.moved, "Planned operations that changed machine or turn.");
  single("operations_scheduled", schedule.rows.size(), "Rows in the current schedule.");
  single("operations_unscheduled", schedule.unscheduled.size(), "Operations that cannot be planned.");
  single("orders_late", late, "Orders that will end after their due date, planned or not.");
  single("machines_down", down(*seen.machines), "Machines that are down.");
  single("resources_down", down(*seen.resources), "People and tools that are down.");
  single("events_waiting", seen.waiting, "Events that wait for an order, product, machine or resource.");
  single("searching", static_cast<int>(seen.searching), "1 while the search runs.");
  single("broker_connected", static_cast<int>(seen.broker_trouble.empty() && seen.subscribed()),
         "1 while connected and subscribed.");
  single("broker_warnings", seen.broker_warnings().size(),
         "Refused or downgraded subscriptions, a lost session, a size limit.");
  std::string of_each;
  int sync_warnings = 0;
  for (const SyncState& sync : *seen.syncs) {
    const bool is_well = sync_warning(sync, wall_clock(), seen.zone).empty();
    sync_warnings += is_well ? 0 : 1;
    of_each +=
        fmt::format("batsched_sync_ok{{{}={}}} {}\n", sync.kind, json_string(sync.name), static_cast<int>(is_well));
  }
  single("sync_warnings", sync_warnings, "Sources and sinks that have failed or are late.");
  if (!of_each.empty()) family("sync_ok", "gauge", "0 while that source or sink has failed or is late.");
  text += of_each;
  single("plan_whole", static_cast<int>(seen.plan_trouble.empty()), "0 while a plan fails the feasibility check.");
  single("database_writable", static_cast<int>(seen.storage_trouble().empty()), "0 while writes fail.");
  single("database_bytes", seen.file_bytes(""), "The size of the database file.");
  single("database_wal_bytes", seen.file_bytes("-wal"), "The size of its write-ahead log.");
  return text;
}

}  // namespace batsched

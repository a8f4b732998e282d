#pragma once

#include <array>
#include <chrono>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "daemon/formats/json.h"
#include "daemon/mqtt/link.h"
#include "daemon/observation/order_facts.h"
#include "daemon/observation/revision_note.h"
#include "scheduler/compile/policy.h"
#include "scheduler/model/machine_load.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"
#include "storage/records.h"

namespace batsched {

/// The daemon as others may see it. The large parts are shared and never change, so a copy is cheap.
struct Observation {
  static constexpr std::array kLatencyBounds{0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0};

  std::shared_ptr<const Schedule> schedule = std::make_shared<Schedule>();
  std::shared_ptr<const std::map<std::string, MachineState>> machines =
      std::make_shared<std::map<std::string, MachineState>>();
  std::shared_ptr<const std::map<std::string, ResourceState>> resources =
      std::make_shared<std::map<std::string, ResourceState>>();
  std::shared_ptr<const std::vector<EventRecord>> rejected = std::make_shared<std::vector<EventRecord>>();
  std::shared_ptr<const FactsByOrder> orders = std::make_shared<FactsByOrder>();
  std::shared_ptr<const std::vector<DayLoad>> loads = std::make_shared<std::vector<DayLoad>>();
  std::shared_ptr<const std::vector<SyncState>> syncs = std::make_shared<std::vector<SyncState>>();
  using Notes = std::vector<std::shared_ptr<const RevisionNote>>;
  std::shared_ptr<const Notes> notes = std::make_shared<Notes>();  ///< The newest first.
  std::string last_cause;                                          ///< Of the last revision that called for a search.
  const date::time_zone* zone = nullptr;
  Policy policy;
  bool plans_by_estimates = false;
  std::int64_t version = 0;  ///< Grows with each change of the above.

  std::string broker;
  std::string broker_trouble = "not connected yet";
  std::array<LinkWarnings, 2> link_warnings;  ///< By Connection.
  std::array<std::string, 2> storage_troubles;
  std::string plan_trouble;
  std::string database;
  std::string board_url;
  bool searching = false;
  std::chrono::steady_clock::time_point loop_seen = std::chrono::steady_clock::now();

  std::array<std::int64_t, 4> events{};  ///< By Status.
  std::int64_t waiting = 0;
  std::int64_t moved = 0;
  std::array<std::int64_t, kLatencyBounds.size() + 1> latency_counts{};
  double latency_sum = 0;

  const std::string& storage_trouble() const { return storage_troubles[storage_troubles[0].empty() ? 1 : 0]; }
  bool loop_alive() const { return std::chrono::steady_clock::now() - loop_seen < std::chrono::seconds(15); }
  bool subscribed() const { return !link_warnings[0].deaf && !link_warnings[1].deaf; }
  std::vector<std::string> broker_warnings() const;
  bool healthy() const {
    return broker_trouble.empty() && subscribed() && storage_trouble().empty() && plan_trouble.empty() && loop_alive();
  }
  /// For /healthz and `batsched status`.
  Json health() const;
  /// The size of the database's file with this suffix.
  std::uintmax_t file_bytes(const char* suffix) const;
};

/// Holds the Observation. Its lock is held only to copy or change it, so no reader can delay the loop.
class ObservationStore {
 public:
  enum class Part { kInbox, kPlan };
  enum class Connection { kMain, kSparkplug };

  Observation look() const {
    const std::lock_guard lock(mutex_);
    return observation_;
  }

  template <class Change>
  void update(Change change) {
    const std::lock_guard lock(mutex_);
    change(observation_);
  }

  /// "" means that all is well. Each logs when that is news.
  void report_storage(Part part, const std::string& trouble);
  void report_broker(const std::string& trouble);
  void report_warnings(Connection connection, const LinkWarnings& warnings);
  void report_plan(const std::string& trouble);

 private:
  mutable std::mutex mutex_;
  Observation observation_;
};

}  // namespace batsched

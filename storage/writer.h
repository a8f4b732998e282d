#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "scheduler/events/shop.h"
#include "scheduler/feed/date_watch.h"
#include "scheduler/model/machine_load.h"
#include "scheduler/planning/planner.h"
#include "storage/database_files.h"
#include "storage/records.h"
#include "storage/sqlite.h"

namespace batsched {

/// All that one transaction stores, beside the schedule.
struct Batch {
  std::int64_t inbox_through = 0;  ///< The messages up to this id are done with.
  Age age;
  std::vector<EventRecord> events;
  Changes changes;
  std::vector<OverrideRow> overrides;  ///< All those of the changed orders.
  DateWatch::Changes told_dates;
  PlanMemory memory;
  std::optional<std::vector<DayLoad>> loads;  ///< If they may have changed.
};

/// In the daemon's running time.
struct Retention {
  Time events = kNever;
  Time revisions = kNever;
  Time finished_orders = kNever;
  Time order_ids = kNever;
  Time history = kNever;
  Time changes = kNever;
};

/// The one writer. Each call is one transaction that is on the disk when it returns, or throws StorageError and
/// has changed nothing. Any thread may call; none may publish to MQTT from inside.
class Writer {
 public:
  /// Creates or migrates the database. Refuses a damaged or newer one, untouched.
  explicit Writer(const std::string& path);

  void receive(const Delivery& delivery);
  void note_session(const StoredSession& session);
  /// Writes only how `schedule` differs from `stored`, which the database holds now.
  void commit(const Batch& batch, const Plant& plant, const Schedule& stored, const Schedule& schedule);
  /// Deletes a bounded amount; true if there is more.
  bool prune(Age age, const Retention& retention, const Plant& plant);

  /// Says which file of the database is gone; empty if none is. Once one is, nothing more is written.
  std::string lost_file() const { return files_.loss(); }
  /// See `DatabaseFiles::rescue`. Only a new process can then open the database.
  std::string rescue();

 private:
  void finish(Transaction& transaction);
  void write_events(const Batch& batch);
  void write_plant(const Batch& batch, const Plant& plant);
  void write_order(const OrderState& order, Age age);
  void delete_order(const std::string& id);

  std::mutex mutex_;
  Connection connection_;
  std::vector<DayLoad> loads_;  ///< As they are stored.
  DatabaseFiles files_;
};

}  // namespace batsched

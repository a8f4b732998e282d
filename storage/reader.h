#pragma once

#include <string>
#include <vector>

#include "scheduler/events/shop.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"
#include "scheduler/planning/planner.h"
#include "storage/erp_tables.h"
#include "storage/feed_tables.h"
#include "storage/learning_tables.h"
#include "storage/records.h"
#include "storage/sqlite.h"

namespace batsched {

struct RecordCounts {
  std::int64_t machines = 0;
  std::int64_t machines_down = 0;
  std::int64_t inbox = 0;
  std::int64_t waiting = 0;
  std::int64_t rejected = 0;
};

/// Reads a database, whether a daemon has it or not, and never holds up the writer. For one thread.
class Reader {
 public:
  /// One of an older format is read from an upgraded copy in memory.
  explicit Reader(const std::string& path);

  /// One whole revision.
  Schedule schedule();
  PlanMemory plan_memory();
  /// With the orders that the plan needs; `order` finds the others.
  Plant plant();
  /// For a Shop, which must not outlive the reader.
  Archive archive();
  Learned learned() { return read_learned(connection_); }
  std::vector<LearnedTime> learned_times(const LearnedFilter& filter) {
    return read_learned_times(connection_, filter);
  }
  std::vector<StepKey> idlest_steps(std::int64_t kept) { return batsched::idlest_steps(connection_, kept); }
  std::map<std::string, MachineState> machines();
  std::map<std::string, ResourceState> resources();
  std::optional<OrderState> order(const std::string& id);
  struct OrderFilter {
    std::string state;  ///< Empty for any.
    std::string after;  ///< An id.
    std::int64_t limit = -1;
  };
  /// It gets an order, and its own part of the schedule. All are of one revision.
  using VisitOrder = std::function<void(const OrderState&, const Schedule&)>;
  void visit_orders(const OrderFilter& filter, const VisitOrder& visit);
  /// The order with that id, or else the only one with that number, if there is one.
  void visit_order_called(const std::string& id, const VisitOrder& visit);
  std::map<std::string, UndoRecord> undo_records(const std::string& id);
  /// The ids, closed and pruned ones too, that are this number with or without leading zeros.
  std::vector<std::string> orders_numbered(std::string_view number);
  std::vector<std::string> product_ids();
  std::vector<std::string> machines_removed_before(Age age);
  std::vector<std::string> resources_removed_before(Age age);
  FeedPage feed(std::int64_t after, std::int64_t most);
  std::map<std::string, ToldDate> told_dates() { return read_told_dates(connection_); }
  ErpState erp_state() { return read_erp_state(connection_); }
  std::vector<OverrideRow> overrides() { return read_overrides(connection_); }
  std::int64_t revision() { return connection_.integer("SELECT revision FROM head"); }
  /// Nothing before the first connection.
  std::optional<StoredSession> session();
  std::string timezone();
  /// How long the daemon had run in all at the last commit.
  Age age();

  /// The oldest messages, up to `count` or about `bytes`.
  std::vector<InboxMessage> inbox(std::size_t count, std::size_t bytes);
  std::vector<StoredTag> tags();
  /// The newest first.
  std::vector<EventRecord> events(Status status, std::int64_t count);
  /// Rejected events do not count.
  bool has_event(std::int64_t id_hash, std::int64_t content_hash);
  bool has_event_id(std::int64_t id_hash);
  RecordCounts record_counts();

  /// Writes a whole, checked copy, in the format that the file has. The target appears only when it is complete.
  void back_up(const std::string& target);

 private:
  std::string path_;
  Connection connection_;
};

}  // namespace batsched

#include "storage/reader.h"

#include <algorithm>

#include "storage/codec.h"
#include "storage/database_files.h"
#include "storage/machine_tables.h"
#include "storage/plan_tables.h"
#include "storage/schema.h"
#include "storage/upgrade.h"

namespace batsched {

Reader::Reader(const std::string& path) : path_(path), connection_(path, Connection::Access::kRead) {
  const int format = format_of(connection_);
  if (format == 0) throw StorageError("it is empty; `batsched run` sets it up");
  if (format < std::ssize(released_migrations())) {
    Connection copy(":memory:", Connection::Access::kWrite);
    connection_.copy_to(copy);
    upgrade(copy);
    std::swap(connection_, copy);
  }
  connection_.script("PRAGMA cache_size = -512");
}

Schedule Reader::schedule() {
  const Transaction whole_revision(connection_, Connection::Access::kRead);
  Schedule schedule;
  if (Query head = connection_.query(
          "SELECT revision, last_seq, cause, moved, now_ms, makespan_ms, weighted_tardiness_ms FROM head");
      head.next()) {
    schedule = {head.integer(0), head.integer(1), head.text(2), static_cast<int>(head.integer(3)),
                head.moment(4),  head.integer(5), head.real(6)};
  }
  read_plan(connection_, schedule);
  return schedule;
}

PlanMemory Reader::plan_memory() { return read_memory(connection_); }

std::map<std::string, MachineState> Reader::machines() { return read_machine_states(connection_); }

std::map<std::string, ResourceState> Reader::resources() {
  std::map<std::string, ResourceState> resources;
  for (Query row = connection_.query("SELECT id, body FROM resources"); row.next();)
    resources[row.text(0)] = decode_state<ResourceState>(row.text(1));
  return resources;
}

Plant Reader::plant() {
  const Transaction whole_revision(connection_, Connection::Access::kRead);
  Plant plant{.machines = machines(), .resources = resources(), .erp = erp_state()};
  for (Query row = connection_.query("SELECT id, body FROM products"); row.next();)
    plant.products[row.text(0)] = decode_state<ProductState>(row.text(1));
  for (Query row = connection_.query("SELECT id, body FROM orders WHERE closed_age_ms IS NULL"); row.next();) {
    plant.orders[row.text(0)] = decode_state<OrderState>(row.text(1));
  }
  return plant;
}

Archive Reader::archive() {
  return {[this](const std::string& id) { return order(id); },
          [this](std::string_view number) { return orders_numbered(number); },
          [this](const std::string& id) { return undo_records(id); }};
}

std::map<std::string, UndoRecord> Reader::undo_records(const std::string& id) {
  std::map<std::string, UndoRecord> undo_records;
  for (Query row = connection_.query("SELECT topic, body FROM deeds WHERE id = ?", id); row.next();)
    undo_records[undo_key(id, row.text(0))] = decode_state<UndoRecord>(row.text(1));
  return undo_records;
}

std::optional<OrderState> Reader::order(const std::string& id) {
  if (Query row = connection_.query("SELECT body FROM orders WHERE id = ?", id); row.next())
    return decode_state<OrderState>(row.text(0));
  Query row = connection_.query("SELECT cancelled FROM pruned_orders WHERE id = ?", id);
  if (!row.next()) return std::nullopt;
  return OrderState{.spec = {.id = id}, .cancelled = row.integer(0) != 0};
}

void Reader::visit_orders(const OrderFilter& filter, const VisitOrder& visit) {
  const Transaction whole_revision(connection_, Connection::Access::kRead);
  for (Query row =
           connection_.query("SELECT id, body FROM orders WHERE ? IN ('', state) AND id > ? ORDER BY id LIMIT ?",
                             filter.state, filter.after, filter.limit);
       row.next();) {
    visit(decode_state<OrderState>(row.text(1)), read_plan_of(connection_, row.text(0)));
  }
}

void Reader::visit_order_called(const std::string& id, const VisitOrder& visit) {
  const Transaction whole_revision(connection_, Connection::Access::kRead);
  std::optional<OrderState> found = order(id);
  if (const auto number = found ? std::nullopt : as_number(id)) {
    if (const std::vector<std::string> namesakes = orders_numbered(*number); namesakes.size() == 1)
      found = order(namesakes[0]);
  }
  if (found) visit(*found, read_plan_of(connection_, found->spec.id));
}

FeedPage Reader::feed(std::int64_t after, std::int64_t most) {
  const Transaction whole_revision(connection_, Connection::Access::kRead);
  return read_feed(connection_, after, most);
}

std::vector<std::string> Reader::orders_numbered(std::string_view number) {
  std::vector<std::string> ids;
  for (Query row = connection_.query(
           "SELECT id FROM orders WHERE id GLOB '0*' AND ltrim(id, '0') = ltrim(?1, '0') UNION "
           "SELECT id FROM pruned_orders WHERE id GLOB '0*' AND ltrim(id, '0') = ltrim(?1, '0') UNION "
           "SELECT id FROM orders WHERE id = ?1 UNION SELECT id FROM pruned_orders WHERE id = ?1",
           number);
       row.next();) {
    ids.push_back(row.text(0));
  }
  return ids;
}

std::vector<std::string> Reader::product_ids() {
  std::vector<std::string> ids;
  for (Query row = connection_.query("SELECT id FROM products ORDER BY id"); row.next();) ids.push_back(row.text(0));
  return ids;
}

std::vector<std::string> Reader::machines_removed_before(Age age) {
  std::vector<std::string> ids;
  for (Query row = connection_.query("SELECT id FROM machines WHERE removed_age_ms < ?", age); row.next();)
    ids.push_back(row.text(0));
  return ids;
}

std::vector<std::string> Reader::resources_removed_before(Age age) {
  std::vector<std::string> ids;
  for (Query row = connection_.query("SELECT id FROM resources WHERE removed_age_ms < ?", age); row.next();)
    ids.push_back(row.text(0));
  return ids;
}

std::optional<StoredSession> Reader::session() {
  std::optional<StoredSession> session;
  for (Query row = connection_.query("SELECT session, filter FROM subscriptions ORDER BY filter"); row.next();) {
    if (!session) session = {row.text(0)};
    if (!row.text(1).empty()) session->filters.push_back(row.text(1));
  }
  return session;
}

std::string Reader::timezone() {
  Query head = connection_.query("SELECT timezone FROM head");
  return head.next() ? head.text(0) : "UTC";
}

Age Reader::age() { return Age(connection_.integer("SELECT age_ms FROM head")); }

std::vector<InboxMessage> Reader::inbox(std::size_t count, std::size_t bytes) {
  std::vector<InboxMessage> messages;
  std::size_t taken = 0;
  Query row = connection_.query(
      "SELECT id, received_ms, topic, payload, retained, refusal, role, address, ticket FROM inbox ORDER BY id");
  while (messages.size() < count && taken < bytes && row.next()) {
    messages.push_back({row.integer(0),
                        row.moment(1),
                        row.text(2),
                        row.text(3),
                        row.integer(4) != 0,
                        row.text(5),
                        {row.text(6), row.text(7)},
                        row.integer(8)});
    taken += messages.back().payload.size();
  }
  return messages;
}

std::vector<StoredTag> Reader::tags() {
  std::vector<StoredTag> tags;
  for (Query row = connection_.query("SELECT source, name, value, at_ms, memory FROM tags"); row.next();)
    tags.push_back({row.text(0), row.text(1), row.text(2), row.moment(3), row.text(4)});
  return tags;
}

std::vector<EventRecord> Reader::events(Status status, std::int64_t count) {
  std::vector<EventRecord> records;
  for (Query row = connection_.query(
           "SELECT seq, received_ms, age_ms, id_hash, content_hash, topic, payload, reason, awaits FROM events "
           "WHERE payload IS NOT NULL AND status = ? ORDER BY seq DESC LIMIT ?",
           name_of(status), count);
       row.next();) {
    records.push_back({row.integer(0), row.moment(1), Age(row.integer(2)), row.integer(3), row.integer(4), status,
                       row.text(5), row.text(6), row.text(7), row.text(8)});
  }
  return records;
}

/// The duplicates of an event that waited in vain stand for nothing either.
bool Reader::has_event(std::int64_t id_hash, std::int64_t content_hash) {
  return connection_.integer(
             "SELECT coalesce((SELECT status <> 'rejected' FROM events WHERE id_hash = ?1 AND content_hash = ?2 AND "
             "status <> 'duplicate' ORDER BY seq DESC LIMIT 1), "
             "EXISTS (SELECT 1 FROM events WHERE id_hash = ?1 AND content_hash = ?2))",
             id_hash, content_hash) != 0;
}

bool Reader::has_event_id(std::int64_t id_hash) {
  return connection_.integer("SELECT 1 FROM events WHERE id_hash = ? AND status IN ('applied', 'waiting') LIMIT 1",
                             id_hash) != 0;
}

RecordCounts Reader::record_counts() {
  const auto with_status = [&](Status status) {
    return connection_.integer("SELECT count(*) FROM events WHERE payload IS NOT NULL AND status = ?", name_of(status));
  };
  return {connection_.integer("SELECT count(*) FROM machine_status"),
          connection_.integer("SELECT count(*) FROM machine_status WHERE state = 'down'"),
          connection_.integer("SELECT count(*) FROM inbox"), with_status(Status::kWaiting),
          with_status(Status::kRejected)};
}

void Reader::back_up(const std::string& target) {
  Connection as_it_is(path_, Connection::Access::kRead);
  copy_database(as_it_is, target);
}

}  // namespace batsched

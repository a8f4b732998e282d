#include "storage/writer.h"

#include "scheduler/model/plant_time.h"
#include "storage/codec.h"
#include "storage/erp_tables.h"
#include "storage/feed_tables.h"
#include "storage/learning_tables.h"
#include "storage/machine_tables.h"
#include "storage/plan_tables.h"
#include "storage/run_table.h"
#include "storage/schema.h"
#include "storage/upgrade.h"

namespace batsched {
namespace {

constexpr int kPrunedAtOnce = 2000;

Connection open_for_writing(const std::string& path) {
  inspect_database(path);
  Connection connection(path, Connection::Access::kWrite);
  connection.script(
      "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA temp_store = MEMORY;"
      "PRAGMA journal_size_limit = 8388608");
  upgrade(connection);
  return connection;
}

}  // namespace

Writer::Writer(const std::string& path)
    : connection_(open_for_writing(path)), loads_(read_loads(connection_)), files_(path) {}

/// It looks at the files twice: before, so that a refused message is not stored all the same, and after, so that
/// nothing is acknowledged that went into a deleted file.
void Writer::finish(Transaction& transaction) {
  const auto check_files = [&] {
    if (const std::string loss = files_.loss(); !loss.empty()) throw StorageError(loss);
  };
  check_files();
  transaction.commit();
  check_files();
}

std::string Writer::rescue() {
  const std::lock_guard lock(mutex_);
  return files_.rescue(connection_);
}

void Writer::receive(const Delivery& delivery) {
  const std::lock_guard lock(mutex_);
  Transaction transaction(connection_, Connection::Access::kWrite);
  for (const InboxMessage& message : delivery.messages) {
    connection_.run("INSERT INTO inbox VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", message.received, message.topic,
                    Blob{message.payload}, static_cast<int>(message.retained), message.refusal, message.actor.role,
                    message.actor.address, message.ticket);
  }
  for (const StoredTag& tag : delivery.tags) {
    if (tag.value.empty()) {
      connection_.run("DELETE FROM tags WHERE source = ? AND name = ?", tag.source, tag.name);
    } else {
      connection_.run("REPLACE INTO tags VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", tag.source, tag.name, tag.value, tag.at,
                      tag.memory, tag.label, tag.shown, in_seconds(tag.changed_at), tag.note);
    }
  }
  finish(transaction);
}

void Writer::note_session(const StoredSession& session) {
  const std::lock_guard lock(mutex_);
  Transaction transaction(connection_, Connection::Access::kWrite);
  connection_.run("DELETE FROM subscriptions");
  for (const std::string& filter : session.filters)
    connection_.run("REPLACE INTO subscriptions VALUES (?, ?)", filter, session.name);
  finish(transaction);
}

void Writer::commit(const Batch& batch, const Plant& plant, const Schedule& stored, const Schedule& schedule) {
  const std::lock_guard lock(mutex_);
  Transaction transaction(connection_, Connection::Access::kWrite);
  write_events(batch);
  write_plant(batch, plant);
  write_feed(connection_, batch.changes.feed, batch.age);
  write_told_dates(connection_, batch.told_dates);
  connection_.run("REPLACE INTO head VALUES (1, ?, ?, ?, ?, ?, ?, ?, ?, ?)", schedule.revision, schedule.last_seq,
                  batch.age, schedule.now, schedule.makespan, schedule.weighted_tardiness, schedule.cause,
                  schedule.moved, zone_name(plant.zone));
  if (schedule.revision != stored.revision) {
    write_memory(connection_, stored, batch.memory);
    write_plan(connection_, stored, schedule);
    connection_.run("REPLACE INTO plan_log VALUES (?, ?, ?, ?, ?, ?, ?, ?)", schedule.revision, batch.age, schedule.now,
                    schedule.last_seq, schedule.cause, schedule.moved, in_seconds(schedule.makespan),
                    schedule.weighted_tardiness / kSecond);
  }
  if (batch.loads) write_loads(connection_, loads_, *batch.loads);
  finish(transaction);
  if (batch.loads) loads_ = *batch.loads;
}

void Writer::write_events(const Batch& batch) {
  if (batch.inbox_through > 0) connection_.run("DELETE FROM inbox WHERE id <= ?", batch.inbox_through);
  for (const EventRecord& event : batch.events) {
    const bool in_full = event.status == Status::kRejected || event.status == Status::kWaiting;
    const auto detail = [&](std::string_view text) { return in_full ? std::optional(text) : std::nullopt; };
    connection_.run("REPLACE INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", event.seq, event.received, event.age,
                    event.id_hash, event.content_hash, name_of(event.status), detail(event.topic),
                    detail(event.payload), detail(event.reason), detail(event.awaits));
    if (event.actor.role.empty()) continue;
    connection_.run("REPLACE INTO actions VALUES (?, ?, ?, ?, ?)", event.seq, event.actor.role, event.actor.address,
                    null_if_empty(event.type), event.sent);
  }
}

void Writer::write_plant(const Batch& batch, const Plant& plant) {
  for (const std::string& id : batch.changes.machines) write_machine(connection_, plant, id, batch.age);
  for (const std::string& id : batch.changes.resources) write_resource(connection_, plant, id, batch.age);
  for (const RunRecord& run : batch.changes.runs) write_run(connection_, run, batch.age);
  write_learned(connection_, batch.changes, batch.age);
  for (const auto& [key, undo_record] : batch.changes.undo_records) {
    const auto [id, topic] = parts_of_undo_key(key);
    connection_.run("REPLACE INTO deeds VALUES (?, ?, ?, ?)", id, topic, batch.age, encode_state(undo_record));
  }
  for (const std::string& id : batch.changes.products) {
    if (const auto found = plant.products.find(id); found != plant.products.end()) {
      connection_.run("REPLACE INTO products VALUES (?, ?)", id, encode_state(found->second));
    } else {
      connection_.run("DELETE FROM products WHERE id = ?", id);
    }
  }
  for (const std::string& id : batch.changes.orders) {
    const auto found = plant.orders.find(id);
    found != plant.orders.end() ? write_order(found->second, batch.age) : delete_order(id);
    connection_.run("DELETE FROM override_rows WHERE order_id = ?", id);
  }
  for (const OverrideRow& row : batch.overrides) write_override(connection_, row);
  if (batch.changes.erp) write_erp_state(connection_, plant.erp);
}

void Writer::delete_order(const std::string& id) {
  connection_.run("DELETE FROM history WHERE order_id = ?", id);
  connection_.run("DELETE FROM orders WHERE id = ?", id);
  connection_.run("DELETE FROM order_rows WHERE order_id = ?", id);
}

void Writer::write_order(const OrderState& order, Age age) {
  const std::string& id = order.spec.id;
  const OrderStatus status = order.status();
  const auto end = status == OrderStatus::kFinished ? order.last_end() : std::nullopt;
  const auto closed_age = order.closed() && !order.has_running_work() ? std::optional(age) : std::nullopt;
  connection_.run(
      "INSERT INTO orders VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) "
      "ON CONFLICT (id) DO UPDATE SET state = ?2, due_ms = ?3, end_ms = ?4, closed_age_ms = ?5, body = ?6, short = ?7, "
      "product = ?8",
      id, name_of(status), order.spec.due, end, closed_age, encode_state(order), order.yield.lost, order.spec.product);
  renew_order_row(connection_, id);
  for (const auto& [operation, progress] : order.progress) {
    if (progress.end && !progress.skipped) {
      connection_.run("REPLACE INTO history VALUES (?, ?, ?, ?, ?)", id, operation, progress.machine,
                      in_seconds(progress.start), in_seconds(*progress.end));
    } else {
      connection_.run("DELETE FROM history WHERE order_id = ? AND operation_id = ?", id, operation);
    }
  }
}

bool Writer::prune(Age age, const Retention& retention, const Plant& plant) {
  const std::lock_guard lock(mutex_);
  Transaction transaction(connection_, Connection::Access::kWrite);
  connection_.run("UPDATE head SET age_ms = ?", age);
  // Ages rise with the keys, so only the oldest rows need a look.
  connection_.run(
      "DELETE FROM events WHERE seq IN (SELECT seq FROM events WHERE status <> 'waiting' ORDER BY seq LIMIT ?) AND "
      "age_ms < ?",
      kPrunedAtOnce, age - retention.events);
  bool more = connection_.changes() == kPrunedAtOnce;
  connection_.run(
      "DELETE FROM actions WHERE seq IN (SELECT seq FROM actions ORDER BY seq LIMIT ?) AND "
      "NOT EXISTS (SELECT 1 FROM events WHERE events.seq = actions.seq)",
      kPrunedAtOnce);
  more |= connection_.changes() == kPrunedAtOnce;
  connection_.run(
      "DELETE FROM plan_log WHERE revision IN (SELECT revision FROM plan_log ORDER BY revision LIMIT ?) AND age_ms < ?",
      kPrunedAtOnce, age - retention.revisions);
  more |= connection_.changes() == kPrunedAtOnce;
  connection_.run("DELETE FROM runs WHERE rowid IN (SELECT rowid FROM runs ORDER BY rowid LIMIT ?) AND age_ms < ?",
                  kPrunedAtOnce, age - retention.history);
  more |= connection_.changes() == kPrunedAtOnce;
  connection_.run("DELETE FROM feed WHERE seq IN (SELECT seq FROM feed ORDER BY seq LIMIT ?) AND age_ms < ?",
                  kPrunedAtOnce, age - retention.changes);
  more |= connection_.changes() == kPrunedAtOnce;
  connection_.run("DELETE FROM deeds WHERE rowid IN (SELECT rowid FROM deeds ORDER BY rowid LIMIT ?) AND age_ms < ?",
                  kPrunedAtOnce, age - kDay);
  more |= connection_.changes() == kPrunedAtOnce;

  std::vector<std::string> old_orders;
  for (Query row = connection_.query("SELECT id FROM orders WHERE closed_age_ms < ?", age - retention.finished_orders);
       old_orders.size() < kPrunedAtOnce && row.next();) {
    // A closed order stays in memory only while an open one waits for it.
    if (!plant.orders.contains(row.text(0))) old_orders.push_back(row.text(0));
  }
  for (const std::string& id : old_orders) {
    connection_.run("REPLACE INTO pruned_orders SELECT id, state = 'cancelled', closed_age_ms FROM orders WHERE id = ?",
                    id);
    delete_order(id);
  }
  connection_.run("DELETE FROM pruned_orders WHERE closed_age_ms < ?", age - retention.order_ids);
  finish(transaction);
  return more || old_orders.size() == kPrunedAtOnce;
}

}  // namespace batsched

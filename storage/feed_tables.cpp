#include "storage/feed_tables.h"

namespace batsched {
namespace {

/// The subject's last entry of that kind that still holds may be older than the feed, or pruned. Then there is none.
void write_undone(Connection& connection, const FeedEntry& entry, Age age) {
  connection.run(
      "INSERT INTO feed (age_ms, at_s, kind, order_id, operation_id, machine_id, undone_seq) "
      "SELECT ?1, ?2, ?3, order_id, operation_id, machine_id, seq FROM feed AS told "
      "WHERE order_id IS ?4 AND kind = ?5 AND operation_id IS ?6 AND (?4 IS NOT NULL OR machine_id = ?7) AND "
      "  NOT EXISTS (SELECT 1 FROM feed WHERE undone_seq = told.seq) "
      "ORDER BY seq DESC LIMIT 1",
      age, in_seconds(entry.at), std::string_view(feed::kUndone), null_if_empty(entry.order), entry.kind,
      null_if_empty(entry.operation), entry.machine);
}

}  // namespace

void write_feed(Connection& connection, std::span<const FeedEntry> entries, Age age) {
  for (const FeedEntry& entry : entries) {
    if (entry.takes_back) {
      write_undone(connection, entry, age);
      continue;
    }
    connection.run("INSERT INTO feed VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL)", age,
                   in_seconds(entry.at), entry.kind, null_if_empty(entry.order), null_if_empty(entry.operation),
                   null_if_empty(entry.machine), entry.done, entry.scrap, in_seconds(entry.work), in_seconds(entry.end),
                   in_seconds(entry.due), null_if_empty(entry.reason));
  }
}

FeedPage read_feed(Connection& connection, std::int64_t after, std::int64_t most) {
  FeedPage page{.last = connection.integer("SELECT seq FROM sqlite_sequence WHERE name = 'feed'")};
  page.first_kept = connection.integer("SELECT coalesce(min(seq), ?) FROM feed", page.last + 1);
  for (Query row =
           connection.query("SELECT kind, at_s, order_id, operation_id, machine_id, done, scrap, work_s, end_s, "
                            "due_s, reason, seq, undone_seq FROM feed WHERE seq > ? ORDER BY seq LIMIT ?",
                            after, most);
       row.next();) {
    page.entries.push_back({row.text(0), Moment(row.from_seconds(1)), row.text(2), row.text(3), row.text(4),
                            row.is_null(5) ? std::nullopt : std::optional(row.real(5)),
                            row.is_null(6) ? std::nullopt : std::optional(row.real(6)),
                            row.is_null(7) ? std::nullopt : std::optional(row.from_seconds(7)),
                            row.moment_from_seconds(8), row.moment_from_seconds(9), row.text(10), false,
                            row.integer(11), row.integer(12)});
  }
  return page;
}

void write_told_dates(Connection& connection, const DateWatch::Changes& changes) {
  for (const auto& [order, told] : changes) {
    told ? connection.run("REPLACE INTO told_dates VALUES (?, ?, ?)", order, static_cast<int>(told->state), told->end)
         : connection.run("DELETE FROM told_dates WHERE order_id = ?", order);
  }
}

std::map<std::string, ToldDate> read_told_dates(Connection& connection) {
  std::map<std::string, ToldDate> told;
  for (Query row = connection.query("SELECT order_id, state, end_ms FROM told_dates"); row.next();)
    told[row.text(0)] = {static_cast<ToldDate::State>(row.integer(1)), row.maybe_moment(2)};
  return told;
}

}  // namespace batsched

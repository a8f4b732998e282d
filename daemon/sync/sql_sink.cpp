#include "daemon/sync/sql_sink.h"

#include <fmt/format.h>

#include "daemon/reports/feed_json.h"
#include "daemon/sync/child_process.h"
#include "daemon/sync/odbc.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr const char* kEveryChange = "changes";
constexpr std::array kChangeParameters{"seq",       "kind",       "at_s",  "at",     "at_local", "order",
                                       "operation", "machine",    "done",  "scrap",  "work_s",   "end_s",
                                       "ends_at",   "ends_local", "due_s", "reason", "of"};

void require_among(const std::vector<std::string_view>& known, const std::string& name, const std::string& what) {
  if (std::ranges::count(known, name) == 0)
    throw std::runtime_error(fmt::format("{} '{}'; the nearest is '{}'", what, name, nearest(name, known)));
}

}  // namespace

SqlSink::SqlSink(const Endpoint& sink) : sink_(sink) {
  std::vector<std::string_view> keys{kDatesStatement, kEveryChange};
  keys.insert(keys.end(), std::begin(feed::kKinds), std::end(feed::kKinds));
  for (const auto& [key, file] : sink.sql_files) {
    require_among(keys, key, "statements: there is no kind of change");
    const Statement& statement = statements_.emplace_back(Statement{key, file, read_sql(file)});
    std::vector<std::string_view> known(kChangeParameters.begin(), kChangeParameters.end());
    if (key == kDatesStatement) known.assign(kDateColumns.begin(), kDateColumns.end());
    for (const std::string& name : statement.sql.parameters)
      require_among(known, name, file + ": there is no parameter");
  }
}

void SqlSink::tell_changes(std::span<const FeedEntry> entries, const date::time_zone* zone) const {
  std::vector<Call> calls;
  for (const FeedEntry& entry : entries) {
    Json values = change_json(entry);
    values.update({{"at", utc_text(entry.at)}, {"at_local", wall_clock_text(zone, entry.at)}});
    if (entry.end)
      values.update({{"ends_at", utc_text(*entry.end)}, {"ends_local", wall_clock_text(zone, *entry.end)}});
    for (const Statement& statement : statements_) {
      if (statement.key == entry.kind || statement.key == kEveryChange) calls.emplace_back(&statement, values);
    }
  }
  run(calls);
}

void SqlSink::tell_dates(std::span<const DateRow> rows, const date::time_zone* zone) const {
  std::vector<Call> calls;
  for (const DateRow& row : rows) {
    for (const Statement& statement : statements_) {
      if (statement.key == kDatesStatement) calls.emplace_back(&statement, row.values(zone));
    }
  }
  run(calls);
}

void SqlSink::run(const std::vector<Call>& calls) const {
  if (calls.empty()) return;
  const auto work = [&] {
    OdbcConnection connection(sink_, OdbcConnection::Use::kStatements);
    for (const auto& [statement, values] : calls) {
      try {
        connection.execute(statement->sql, values);
      } catch (const std::runtime_error& error) {
        const std::string about =
            values.contains("seq") ? "change " + plain_text(values["seq"]) : "order " + plain_text(values["order"]);
        throw std::runtime_error(fmt::format("{}, for {}: {}", statement->file, about, error.what()));
      }
    }
    connection.commit();
    return std::string();
  };
  run_in_child(work, sink_.timeout);
}

}  // namespace batsched

#pragma once

#include <span>

#include "config/sync_settings.h"
#include "daemon/sync/dates.h"
#include "daemon/sync/sql_statement.h"
#include "scheduler/feed/entry.h"

namespace batsched {

/// The key of the statement that runs for each operation whose dates have changed.
constexpr const char* kDatesStatement = "dates";

/// A sink's `statements`. Each call is one transaction, in a child process. All throw std::runtime_error.
class SqlSink {
 public:
  /// Reads the files, and checks their keys and parameters.
  explicit SqlSink(const Endpoint& sink);

  void tell_changes(std::span<const FeedEntry> entries, const date::time_zone* zone) const;
  void tell_dates(std::span<const DateRow> rows, const date::time_zone* zone) const;

 private:
  struct Statement {
    std::string key;
    std::string file;
    SqlStatement sql;
  };
  using Call = std::pair<const Statement*, Json>;

  void run(const std::vector<Call>& calls) const;

  const Endpoint& sink_;
  std::vector<Statement> statements_;
};

}  // namespace batsched

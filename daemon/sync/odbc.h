#pragma once

#include <memory>

#include "config/sync_settings.h"
#include "daemon/formats/json.h"
#include "daemon/sync/sql_statement.h"
#include "daemon/workbook/grid.h"

namespace batsched {

/// One transaction, which is rolled back unless it is committed. All calls throw std::runtime_error, and have no time
/// limit of their own; see child_process.h.
class OdbcConnection {
 public:
  /// For `kQueries` it asks for one view of the database, so that their results fit each other.
  enum class Use { kQueries, kStatements };
  OdbcConnection(const Endpoint& endpoint, Use use);
  ~OdbcConnection();

  /// {"kinds": the CellKind of each column, "rows": lists of texts, with the headings first}
  Json query(const std::string& sql);
  /// `values` is an object. A parameter that it lacks is NULL.
  void execute(const SqlStatement& statement, const Json& values);
  void commit();

 private:
  class Handle;

  std::unique_ptr<Handle> environment_;
  std::unique_ptr<Handle> connection_;
};

}  // namespace batsched

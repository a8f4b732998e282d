#include <gmock/gmock.h>
#include <sqlite3.h>

#include <fstream>
#include <sstream>

#include "storage/schema.h"
#include "storage/writer.h"
#include "tests/daemon/database_fixture.h"

namespace batsched {
namespace {

class SchemaTest : public DatabaseFixture {
 protected:
  std::vector<std::string_view> scripts{"CREATE TABLE t (a); INSERT INTO t VALUES (7)"};
  Connection connection{path, Connection::Access::kWrite};
};

TEST_F(SchemaTest, OnlyTheMissingStepsRun) {
  migrate(connection, scripts);
  scripts.emplace_back("UPDATE t SET a = a + 1");
  migrate(connection, scripts);
  migrate(connection, scripts);
  EXPECT_EQ(format_of(connection, scripts), 2);
  EXPECT_EQ(connection.integer("SELECT a FROM t"), 8);
}

TEST_F(SchemaTest, AStepThatFailsLeavesTheFormatBeforeIt) {
  scripts.emplace_back("DELETE FROM t; SELECT missing FROM t");
  EXPECT_THROW(migrate(connection, scripts), StorageError);
  EXPECT_EQ(format_of(connection, scripts), 1);
  EXPECT_EQ(connection.integer("SELECT a FROM t"), 7);
}

class Views : public DatabaseFixture, public testing::WithParamInterface<const char*> {
 protected:
  Views() {
    std::ostringstream dump;
    dump << std::ifstream(std::string(BATSCHED_SOURCE "/tests/samples/") + GetParam() + ".sql").rdbuf();
    Connection(path, Connection::Access::kWrite).script(dump.str());
  }

  /// Calls `visit(name, statement, column)` for each cell.
  template <class Visit>
  void for_each_cell(Visit visit) const {
    Connection connection(path, Connection::Access::kRead);
    for (Query view = connection.query("SELECT name FROM sqlite_master WHERE type = 'view'"); view.next();) {
      sqlite3_stmt* rows = nullptr;
      sqlite3_prepare_v2(connection.handle(), ("SELECT * FROM " + view.text(0)).c_str(), -1, &rows, nullptr);
      while (sqlite3_step(rows) == SQLITE_ROW) {
        for (int column = 0; column < sqlite3_column_count(rows); ++column)
          visit(view.text(0) + '.' + sqlite3_column_name(rows, column), rows, column);
      }
      EXPECT_EQ(sqlite3_finalize(rows), SQLITE_OK);
    }
  }

  /// By column.
  std::map<std::string, std::multiset<std::string>> values() const {
    std::map<std::string, std::multiset<std::string>> all;
    for_each_cell([&](const std::string& name, sqlite3_stmt* rows, int column) {
      const int type = sqlite3_column_type(rows, column);
      all[name].insert(type == SQLITE_NULL   ? "null"
                       : type == SQLITE_TEXT ? reinterpret_cast<const char*>(sqlite3_column_text(rows, column))
                                             : std::to_string(sqlite3_column_double(rows, column)));
    });
    return all;
  }
};

TEST_P(Views, KeepTheirValuesThroughTheUpgrade) {
  const auto before = values();
  const Writer upgraded(path);
  const auto after = values();
  ASSERT_GT(before.size(), 80);
  for (const auto& [column, old] : before) EXPECT_EQ(after.at(column), old) << column;
}

TEST_P(Views, DeclareATypeWhereAValueIsEmptyOrFractional) {
  const Writer upgraded(path);
  for_each_cell([](const std::string& name, sqlite3_stmt* rows, int column) {
    const int type = sqlite3_column_type(rows, column);
    const char* declared = sqlite3_column_decltype(rows, column);
    if ((type == SQLITE_NULL || type == SQLITE_FLOAT) && name != "tag_status.value") {
      EXPECT_THAT(declared, testing::AllOf(testing::NotNull(), testing::StrNe(""))) << name;
    }
  });
  EXPECT_EQ(Connection(path, Connection::Access::kRead)
                .integer(R"(SELECT count(*) FROM sqlite_master WHERE sql LIKE '%json\_%' ESCAPE '\')"),
            0);
}

INSTANTIATE_TEST_SUITE_P(Samples, Views, testing::Values("format-2", "format-2-mid-shift"));

}  // namespace
}  // namespace batsched

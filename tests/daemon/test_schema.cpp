#include <gmock/gmock.h>

#include "storage/schema.h"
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

}  // namespace
}  // namespace batsched

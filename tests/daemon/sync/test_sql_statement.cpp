#include "daemon/sync/sql_statement.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

TEST(SqlParameters, AreFoundOnlyOutsideQuotesCommentsAndCasts) {
  const SqlStatement sql = parse_sql("-- it's :a\nSET x = :End_s::int, \":b\" = '8:c''' /* :d */ WHERE id=:order;\n");
  EXPECT_EQ(sql.text, "SET x = ?::int, \":b\" = '8:c''' \n WHERE id=?");
  EXPECT_THAT(sql.parameters, ElementsAre("end_s", "order"));
}

TEST(SqlParameters, AQuoteThatNeverClosesIsLeftToTheDatabase) { EXPECT_EQ(parse_sql("x = ':a").text, "x = ':a"); }

}  // namespace
}  // namespace batsched

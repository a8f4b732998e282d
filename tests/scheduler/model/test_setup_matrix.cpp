#include <gmock/gmock.h>

#include "scheduler/model/setup_matrix.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class SetupMatrixTest : public ShopFixture {
 protected:
  static Time between(const SetupMatrix& matrix, const std::string& from, const std::string& to) {
    return matrix.at(matrix.row_of(from), matrix.row_of(to));
  }
  static SetupMatrix full(int families) {
    SetupMatrix::Builder builder;
    for (int from = 0; from < families; ++from) {
      for (int to = 0; to < families; ++to)
        builder.add("f" + std::to_string(from), "f" + std::to_string(to), (1 + (from + 2 * to) % 50) * kMinute);
    }
    return builder.build();
  }
};

TEST_F(SetupMatrixTest, ItHasTheListedPairsAndNoOthers) {
  const SetupMatrix matrix{{"a", "b", 5}, {"c", "b", 9}, {"b", "a", 0}};
  EXPECT_EQ(between(matrix, "a", "b"), 5);
  EXPECT_EQ(between(matrix, "b", "a"), 0);
  EXPECT_EQ(between(matrix, "a", "c"), SetupMatrix::kUnlisted);
  EXPECT_EQ(between(matrix, "unknown", "b"), SetupMatrix::kUnlisted);
  EXPECT_EQ(matrix.at(matrix.worst_row(), matrix.row_of("b")), 9);
}

TEST_F(SetupMatrixTest, TheSequenceOfThePairsDoesNotCount) {
  const SetupMatrix one{{"a", "b", 5}, {"c", "b", 9}};
  const SetupMatrix other{{"c", "b", 9}, {"a", "b", 5}};
  EXPECT_EQ(one, other);
  EXPECT_EQ(one.digest(), other.digest());
  EXPECT_NE(one.digest(), (SetupMatrix{{"b", "a", 5}, {"c", "b", 9}}).digest());
}

TEST_F(SetupMatrixTest, MachinesWithEqualMatricesShareOne) {
  for (const char* id : {"M1", "M2"}) set(Machine{.id = id, .setups = full(60)});
  EXPECT_EQ(&shop.plant().machines.at("M1").spec.setups.families(),
            &shop.plant().machines.at("M2").spec.setups.families());
}

TEST_F(SetupMatrixTest, APlanGoesByTheLargestOne) {
  set(Machine{.id = "M1", .family = "f498", .setups = full(500)});
  Operation work = step("1", {{"M1", 10}});
  work.family = "f7";
  set(order_of("A", {work}));
  EXPECT_EQ(row("A").setup, 13 * kMinute);
}

}  // namespace
}  // namespace batsched

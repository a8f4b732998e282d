#include <gmock/gmock.h>

#include "scheduler/model/input_error.h"
#include "scheduler/model/routing.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class RoutingTest : public testing::Test {
 protected:
  std::vector<int> before(int operation) const { return precedence_of(routing).before[operation]; }

  Routing routing{{{.id = "0010"}, {.id = "0020"}, {.id = "0030"}, {.id = "0040"}}};
};

TEST_F(RoutingTest, ASpanIsOneStep) {
  routing.any_order = {{"0020", "0030"}};
  EXPECT_THAT(before(2), ElementsAre(0));
  EXPECT_THAT(before(3), ElementsAre(1, 2));
}

TEST_F(RoutingTest, AnywhereStandsOutsideTheSequence) {
  routing.operations[1].anywhere = true;
  EXPECT_THAT(before(1), IsEmpty());
  EXPECT_THAT(before(2), ElementsAre(0));
}

TEST_F(RoutingTest, AfterReplacesTheDefault) {
  routing.operations[3].after = {"0010"};
  EXPECT_THAT(before(3), ElementsAre(0));
}

TEST_F(RoutingTest, ASpanMustBeNeighbours) {
  routing.any_order = {{"0010", "0030"}};
  EXPECT_THROW(precedence_of(routing), InputError);
}

TEST_F(RoutingTest, ANumberFindsItsPaddedIdOnlyIfNothingElseFits) {
  EXPECT_EQ(find_operation(routing, "20"), 1);
  routing.operations.push_back({.id = "020"});
  EXPECT_EQ(find_operation(routing, "20"), std::nullopt);
}

TEST_F(RoutingTest, TimeFollowsQuantityAndSpeed) {
  const Operation drill{.capability = "drill", .duration = 5 * kMinute, .per_piece = 30 * kSecond};
  EXPECT_EQ(time_on({.quantity = 10}, drill, {.capabilities = {{"drill", 2}}}), 5 * kMinute);
  EXPECT_EQ(time_on({}, drill, {}), std::nullopt);
}

}  // namespace
}  // namespace batsched

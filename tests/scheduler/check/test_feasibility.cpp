#include <gmock/gmock.h>

#include "scheduler/check/feasibility.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

/// A/1 on M1 at 0 to 10, then B/1 there after a setup; A/2 on M2 after a wait.
class FeasibilityTest : public ShopFixture {
 protected:
  FeasibilityTest() {
    set(Machine{.id = "M1", .default_setup = 5 * kMinute});
    Order first = order_of("A", {step("1", {{"M1", 10}}), step("2", {{"M2", 10}})});
    first.routing.operations[0].wait_after = 20 * kMinute;
    set(first);
    Order second = order_of("B", {step("1", {{"M1", 10}})});
    second.product = "other";
    set(second);
    schedule = planner.schedule();
  }

  std::vector<std::string> faults_with(std::size_t index, Time minutes) {
    shift(schedule.rows[index], minutes);
    return faults_of(shop.plant(), schedule);
  }

  Schedule schedule;
};

TEST_F(FeasibilityTest, ThePlanAsItIsPasses) { EXPECT_THAT(faults_with(0, 0), IsEmpty()); }

TEST_F(FeasibilityTest, FindsAnOverlap) {
  EXPECT_THAT(faults_with(1, -6), Contains("B/1 overlaps other work on its machine"));
}

TEST_F(FeasibilityTest, FindsAShortSetup) {
  EXPECT_THAT(faults_with(1, -1), ElementsAre("B/1 has no time for its setup"));
}

TEST_F(FeasibilityTest, FindsAShortWait) {
  EXPECT_THAT(faults_with(2, -1), Contains(HasSubstr("A/2 starts before a predecessor")));
}

TEST_F(FeasibilityTest, FindsWorkInThePast) {
  EXPECT_THAT(faults_with(0, -1), Contains("A/1 starts before its release"));
}

TEST_F(FeasibilityTest, FindsAMissingRow) {
  schedule.rows.pop_back();
  EXPECT_THAT(faults_with(0, 0), ElementsAre("A/2 stands 0 times"));
}

TEST_F(FeasibilityTest, FindsAWrongMachine) {
  schedule.rows[1].machine = "M2";
  EXPECT_THAT(faults_with(0, 0), Contains("B/1 cannot run on its machine"));
}

}  // namespace
}  // namespace batsched

#include "scheduler/check/feasibility.h"
#include "tests/scheduler/learning_fixture.h"

namespace batsched {
namespace {

class FactorsTest : public LearningFixture {};

TEST_F(FactorsTest, PlansUseThemOnlyWhileThatIsAskedFor) {
  shop.configure(nullptr, {});
  runs(half_as_long_again, 6);
  set(lot("A"));
  EXPECT_EQ(minutes_of("A"), 60);
  shop.configure(nullptr, {.plan_by_estimates = true});
  pass(0);
  EXPECT_THAT(minutes_of("A"), DoubleNear(90, 2));
  shop.configure(nullptr, {});
  pass(0);
  EXPECT_EQ(minutes_of("A"), 60);
}

TEST_F(FactorsTest, AnOrderThatIsReopenedHasNoStaleFactor) {
  runs(half_as_long_again, 6);
  shop.configure(nullptr, {});
  send({event::ReopenOrder{"run-18"}});
  EXPECT_EQ(minutes_of("run-18"), 60);
}

TEST_F(FactorsTest, ASmallChangeOfEstimateLeavesPlannedWorkAsItIsAndALargeOneDoesNot) {
  runs(half_as_long_again, 6);
  set(lot("A"));
  const double before = minutes_of("A");
  runs({96, 96, 96});
  EXPECT_GT(planned(), before);
  EXPECT_EQ(minutes_of("A"), before);
  runs({45}, 6);
  EXPECT_THAT(minutes_of("A"), DoubleNear(45, 3));
}

TEST_F(FactorsTest, ANewRemarkOnAnOperationLeavesItsTimeAsItIs) {
  runs(half_as_long_again, 6);
  Order order = lot("A");
  order.routing = {{piecework("1", "M1", 6)}};
  set(order);
  const double before = minutes_of("A");
  runs({96, 96, 96});
  order.routing.operations[0].data = {{"remark", "deburr"}};
  set(order);
  EXPECT_GT(planned(), before);
  EXPECT_EQ(minutes_of("A"), before);
}

TEST_F(FactorsTest, WorkGoesToTheMachineThatIsReallyFaster) {
  route("P", step("1", {{"M1", 60}, {"M2", 70}}));
  runs({120}, 8);
  runs({70}, 8, lot(""), "M2");
  set(lot("A"));
  EXPECT_EQ(row("A").machine, "M2");
  EXPECT_THAT(faults_of(shop.plant(), planner.schedule()), IsEmpty());
}

TEST_F(FactorsTest, RunningWorkAndItsCountsGoByThemButTheHistoryByTheRouting) {
  runs({90}, 24);
  set(lot("A"));
  const Moment start = now;
  send({event::Start{{"A", "1"}}});
  pass(70 * kMinute);
  EXPECT_FALSE(row("A").overdue);
  send({event::Count{.on = {"A", "1"}, .done = 5}});
  EXPECT_NEAR(row("A").end - start, (70 + 45) * kMinute, kMinute);
  send({event::Finish{{"A", "1"}}});
  EXPECT_EQ(shop.take_changes().runs.back().run.planned_work, kHour);
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "scheduler/planning/carried_plan.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class SnapshotTest : public ShopFixture {
 protected:
  Order chain = order_of("A", {step("1", {{"M1", 60}}), step("2", {{"M2", 30}})});
};

TEST_F(SnapshotTest, WhatCannotBePlannedIsListedAndTheRestPlanned) {
  set(order_of("A", {step("1", {{"M1", 5}}), {.id = "2", .capability = "grind"}, step("3", {{"M1", 5}})}));
  EXPECT_EQ(minutes("A"), span(0, 5));
  EXPECT_THAT(reasons(), ElementsAre("no machine has the capability 'grind'", HasSubstr("follows operation 2")));
}

TEST_F(SnapshotTest, WorkThatFollowsAnAbsentStepWaitsOnlyForWhatWasBeforeIt) {
  for (const bool parallel : {false, true}) {
    Order order = lot_of(10, {piecework("1", "M1", 6), piecework("2", "M1", 6), piecework("3", "M2", 3)});
    order.routing.parallel = parallel;
    order.routing.operations[0].wait_after = 5 * kMinute;
    order.routing.operations[1].wait_after = kHour;
    for (Operation& operation : order.routing.operations) operation.transfer = 2;
    if (parallel) order.routing.operations[1].after = {"1"};
    if (parallel) order.routing.operations[2].after = {"2"};
    ASSERT_EQ(set(order).status, Status::kApplied);
    Schedule present = planner.schedule();
    std::erase_if(present.rows, [](const Row& at) { return at.operation == "2"; });
    const Fragment fragment(shop.plant(), present, present.rows.size(), {});
    const CarriedPlan carried(shop.plant(), now, present, Policy(), {.fragment = &fragment});
    EXPECT_EQ(carried.keyed().problem.size(), 2);
    EXPECT_EQ(carried.end_of(0), 95 * kMinute);
  }
}

TEST_F(SnapshotTest, RunningWorkPausesForAnEstimatedBreakdown) {
  set(chain);
  send({event::Start{{"A", "1"}}});
  pass(20 * kMinute);
  break_down("M1", now + kHour);
  EXPECT_EQ(minutes("A"), span(0, 120));
  pass(kHour);
  EXPECT_THAT(reasons(), ElementsAre(HasSubstr("paused on M1"), HasSubstr("paused on M1")));
  pass(10 * kMinute);
  send({event::Up<Machine>{"M1"}});
  EXPECT_EQ(minutes("A"), span(0, 130));
}

TEST_F(SnapshotTest, AnOverrunPushesTheRest) {
  set(chain);
  send({event::Start{{"A", "1"}}});
  EXPECT_EQ(planner.next_slide(shop.plant()), now + kHour);
  pass(90 * kMinute);
  EXPECT_EQ(minutes("A", "2"), span(120, 150));
}

TEST_F(SnapshotTest, ASetupIsSpentBeforeTheWorkpieceArrives) {
  set(Machine{.id = "M2", .family = "steel", .default_setup = 20 * kMinute});
  set(chain);
  EXPECT_EQ(minutes("A", "2"), span(60, 90));
  EXPECT_EQ(row("A", "2").setup_start, now + 40 * kMinute);
}

TEST_F(SnapshotTest, UnlimitedMachinesAndZeroTimesDoNotQueue) {
  set(Machine{.id = "M2", .unlimited = true});
  set(order_of("busy", {step("1", {{"M1", 60}})}));
  send({event::Start{{"busy", "1"}}});
  for (const char* id : {"A", "B"}) set(order_of(id, {step("1", {{"M1", 0}}), step("2", {{"M2", 30}})}));
  EXPECT_EQ(minutes("A", "2"), span(0, 30));
  EXPECT_EQ(minutes("B", "2"), span(0, 30));
}

TEST_F(SnapshotTest, OneWorkpieceUnlessParallel) {
  chain.routing.any_order = {{"1", "2"}};
  set(chain);
  EXPECT_EQ(planner.schedule().makespan, 90 * kMinute);
  chain.routing.parallel = true;
  set(chain);
  EXPECT_EQ(planner.schedule().makespan, 60 * kMinute);
}

TEST_F(SnapshotTest, WorkThatFitsNoStretchIsUnscheduled) {
  set(Machine{.id = "M1", .shifts = {{kAllWeek, 6 * kHour, 6 * kHour + 59 * kMinute}}});
  chain.routing.operations[0].no_pause = true;
  set(chain);
  EXPECT_THAT(reasons(), Contains(HasSubstr("no_pause")));
}

}  // namespace
}  // namespace batsched

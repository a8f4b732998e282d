#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

using enum EventType;

class RunningWorkTest : public ShopFixture {
 protected:
  Order lot = lot_of(60, {piecework("1", "M1", 2), piecework("2", "M2", 1)});
  Order chain = order_of("A", {step("1", {{"M1", 10}}), step("2", {{"M2", 120}})});
};

TEST_F(RunningWorkTest, WorkThatStartsOffShiftRunsOnUntilTheNextClosing) {
  set(Machine{.id = "M1", .closed = {{now - kHour, now + kHour}, {now + 90 * kMinute, now + 5 * kHour}}});
  set(lot);
  EXPECT_THAT(report(kOperationStart, "1"), warns_of("M1 is closed"));
  EXPECT_EQ(minutes("A"), span(0, 330));
}

TEST_F(RunningWorkTest, WorkThatCountsAfterTheShiftRunsOn) {
  set(Machine{.id = "M1", .closed = {{now + kHour, now + kDay}}});
  set(lot);
  report(kOperationStart, "1");
  pass(80 * kMinute);
  EXPECT_GT(row("A").end, kStart + kDay);
  EXPECT_THAT(report(kOperationProgress, "1", {.done = 40}), warns_of("M1 is closed"));
  EXPECT_EQ(minutes("A"), span(0, 120));
  EXPECT_THAT(report(kOperationProgress, "1", {.done = 41}).warnings, IsEmpty());
}

TEST_F(RunningWorkTest, AnOverrunGrowsInOpenTime) {
  set(Machine{.id = "M1", .closed = {{now + 30 * kMinute, now + 10 * kHour}}});
  set(chain);
  report(kOperationStart, "1");
  pass(15 * kMinute);
  EXPECT_EQ(minutes("A"), span(0, 20));
  pass(5 * kHour);
  EXPECT_EQ(minutes("A"), span(0, 620));
  EXPECT_TRUE(row("A").overdue && row("A", "2").overdue);
}

TEST_F(RunningWorkTest, WorkThatFitsBeforeAnOverdueWorkpieceGoesFirstWithNoSearch) {
  set(chain);
  report(kOperationStart, "1");
  pass(kMinute);
  set(order_of("B", {step("1", {{"M2", 12}})}));
  pass(19 * kMinute);
  EXPECT_THAT(turns("M2"), ElementsAre("A", "B"));
  pass(3 * kMinute);
  EXPECT_THAT(turns("M2"), ElementsAre("B", "A"));
}

TEST_F(RunningWorkTest, ARowWhoseWorkpieceIsOverdueIsNotFrozen) {
  set(chain);
  report(kOperationStart, "1");
  pass(kMinute);
  set(order_of("B", {step("1", {{"M2", 30}})}, now + kHour));
  EXPECT_FALSE(improve());
  pass(11 * kMinute);
  EXPECT_TRUE(improve());
  EXPECT_THAT(turns("M2"), ElementsAre("B", "A"));
}

TEST_F(RunningWorkTest, AStepThatOverlapsEndsAfterItsLastPieceComes) {
  shop.configure(nullptr, {.skipped_count_as_done = true});
  set(lot);
  report(kOperationStart, "1");
  EXPECT_THAT(report(kOperationStart, "2"), warns_of("'1' is still running"));
  EXPECT_EQ(minutes("A", "2"), span(0, 121));
  report(kOperationFinish, "2");
  EXPECT_EQ(row("A").state, RowState::kRunning);
}

TEST_F(RunningWorkTest, TheRestOfALotDoesNotWaitForItsFirstPart) {
  set(lot);
  report(kOperationStart, "1");
  report(kOperationAbort, "1", {.done = 20});
  report(kOperationStart, "2");
  EXPECT_EQ(minutes("A"), span(0, 80));
  EXPECT_EQ(minutes("A", "2"), span(0, 81));
}

TEST_F(RunningWorkTest, AnyNumberOfShortStopsCount) {
  constexpr int kStops = 3000;
  set(order_of("A", {step("1", {{"M1", 2 * kStops}})}));
  report(kOperationStart, "1");
  for (int stop = 0; stop < kStops; ++stop) {
    shop.apply({.type = kMachineDown, .received = now += kMinute, .machine = "M1"});
    shop.apply({.type = kMachineUp, .received = now += kMinute, .machine = "M1"});
  }
  pass(0);
  EXPECT_EQ(minutes("A"), span(0, 3 * kStops));
  EXPECT_LE(shop.plant().machines.at("M1").outages.size(), 1000U);
  report(kOperationFinish, "1");
  EXPECT_EQ(shop.take_changes().runs.at(0).run.work, kStops * kMinute);
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class RunningWorkTest : public ShopFixture {
 protected:
  Order lot = lot_of(60, {piecework("1", "M1", 2), piecework("2", "M2", 1)});
  Order chain = order_of("A", {step("1", {{"M1", 10}}), step("2", {{"M2", 120}})});
};

TEST_F(RunningWorkTest, WorkThatStartsOffShiftRunsOnUntilTheNextClosing) {
  set(Machine{.id = "M1", .closed = {{now - kHour, now + kHour}, {now + 90 * kMinute, now + 5 * kHour}}});
  set(lot);
  EXPECT_THAT(send({event::Start{{"A", "1"}}}), warns_of("M1 is closed"));
  EXPECT_EQ(minutes("A"), span(0, 330));
}

TEST_F(RunningWorkTest, WorkThatCountsAfterTheShiftRunsOn) {
  set(Machine{.id = "M1", .closed = {{now + kHour, now + kDay}}});
  set(lot);
  send({event::Start{{"A", "1"}}});
  pass(80 * kMinute);
  EXPECT_GT(row("A").end, kStart + kDay);
  EXPECT_THAT(send({event::Count{.on = {"A", "1"}, .done = 40}}), warns_of("M1 is closed"));
  EXPECT_EQ(minutes("A"), span(0, 120));
  EXPECT_THAT(send({event::Count{.on = {"A", "1"}, .done = 41}}).warnings, IsEmpty());
}

TEST_F(RunningWorkTest, AnOverrunGrowsInOpenTime) {
  set(Machine{.id = "M1", .closed = {{now + 30 * kMinute, now + 10 * kHour}}});
  set(chain);
  send({event::Start{{"A", "1"}}});
  pass(15 * kMinute);
  EXPECT_EQ(minutes("A"), span(0, 20));
  pass(5 * kHour);
  EXPECT_EQ(minutes("A"), span(0, 620));
  EXPECT_TRUE(row("A").overdue && row("A", "2").overdue);
}

TEST_F(RunningWorkTest, WorkThatFitsBeforeAnOverdueWorkpieceGoesFirstWithNoSearch) {
  set(chain);
  send({event::Start{{"A", "1"}}});
  pass(kMinute);
  set(order_of("B", {step("1", {{"M2", 12}})}));
  pass(19 * kMinute);
  EXPECT_THAT(turns("M2"), ElementsAre("A", "B"));
  pass(3 * kMinute);
  EXPECT_THAT(turns("M2"), ElementsAre("B", "A"));
}

TEST_F(RunningWorkTest, ARowWhoseWorkpieceIsOverdueIsNotFrozen) {
  set(chain);
  send({event::Start{{"A", "1"}}});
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
  send({event::Start{{"A", "1"}}});
  EXPECT_THAT(send({event::Start{{"A", "2"}}}), warns_of("'1' is still running"));
  EXPECT_EQ(minutes("A", "2"), span(0, 121));
  send({event::Finish{{"A", "2"}}});
  EXPECT_EQ(row("A").state, RowState::kRunning);
}

TEST_F(RunningWorkTest, TheRestOfALotDoesNotWaitForItsFirstPart) {
  set(lot);
  send({event::Start{{"A", "1"}}});
  send({event::Abort{.on = {"A", "1"}, .done = 20}});
  send({event::Start{{"A", "2"}}});
  EXPECT_EQ(minutes("A"), span(0, 80));
  EXPECT_EQ(minutes("A", "2"), span(0, 81));
}

TEST_F(RunningWorkTest, AnyNumberOfShortStopsCount) {
  constexpr int kStops = 3000;
  set(order_of("A", {step("1", {{"M1", 2 * kStops}})}));
  send({event::Start{{"A", "1"}}});
  for (int stop = 0; stop < kStops; ++stop) {
    shop.apply({.body = event::Down<Machine>{"M1"}, .received = now += kMinute});
    shop.apply({.body = event::Up<Machine>{"M1"}, .received = now += kMinute});
  }
  pass(0);
  EXPECT_EQ(minutes("A"), span(0, 3 * kStops));
  EXPECT_LE(shop.plant().machines.at("M1").outages.size(), 1000U);
  send({event::Finish{{"A", "1"}}});
  EXPECT_EQ(shop.take_changes().runs.at(0).run.work, kStops * kMinute);
}

}  // namespace
}  // namespace batsched

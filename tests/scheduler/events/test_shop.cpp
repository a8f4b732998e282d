#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

using enum EventType;

class ShopTest : public ShopFixture {
 protected:
  ShopTest() { set(order); }

  Order order = order_of("A", {step("1", {{"M1", 60}}), step("2", {{"M2", 30}})});
};

TEST_F(ShopTest, RepeatsChangeNothing) {
  for (const EventType type : {kOperationSetup, kOperationStart, kOperationFinish, kOperationReopen, kOrderHold,
                               kOrderResume, kOrderCancel, kOrderReopen}) {
    EXPECT_TRUE(tell(type, "A", "1").changed) << name_of(type);
    EXPECT_FALSE(tell(type, "A", "1").changed) << name_of(type);
    EXPECT_FALSE(set(order).changed);
  }
}

TEST_F(ShopTest, TheFloorIsRightAboutTheMachine) {
  EXPECT_THAT(send({.type = kOperationStart, .machine = "M2", .order = "A", .operation = "1"}).warnings,
              Contains(HasSubstr("planned on M1")));
  EXPECT_EQ(row("A").machine, "M2");
}

TEST_F(ShopTest, SkippedWorkStaysPlanned) {
  EXPECT_THAT(tell(kOperationFinish, "A", "2").warnings, Contains(HasSubstr("without a start")));
  EXPECT_EQ(minutes("A"), span(0, 60));
}

TEST_F(ShopTest, SkippedWorkCanCountAsDone) {
  shop.configure(nullptr, {.skipped_count_as_done = true});
  tell(kOperationFinish, "A", "2");
  EXPECT_EQ(status("A"), OrderStatus::kFinished);
}

TEST_F(ShopTest, AFinishThatOvertookItsStartStands) {
  tell(kOperationFinish, "A", "1", now - kMinute);
  tell(kOperationStart, "A", "1", now - kHour);
  const Progress& progress = shop.plant().orders.at("A").progress.at("1");
  EXPECT_EQ(progress.phase, Phase::kDone);
  EXPECT_EQ(progress.start, now - kHour);
}

TEST_F(ShopTest, TheNewestWordOnAMachineWins) {
  send({.type = kMachineUp, .at = now - kMinute, .machine = "M1"});
  EXPECT_FALSE(send({.type = kMachineDown, .at = now - kHour, .machine = "M1"}).changed);
}

TEST_F(ShopTest, AResetClockMeansTheArrivalTime) {
  EXPECT_THAT(tell(kOperationStart, "A", "1", kEpoch).warnings, ElementsAre(HasSubstr("implausible")));
  EXPECT_EQ(row("A").start, now);
}

TEST_F(ShopTest, WhatIsNotKnownYetWaits) {
  EXPECT_EQ(tell(kOrderHold, "B").status, Status::kWaiting);
  EXPECT_EQ(break_down("M9").status, Status::kWaiting);
  EXPECT_EQ(set(Order{.id = "B", .product = "flange"}).awaits, "product flange");
}

TEST_F(ShopTest, AnOrderTakesACopyOfItsProduct) {
  send({.type = kProductSet, .definition = Product{"flange", {{step("1", {{"M2", 5}})}}}});
  set(Order{.id = "B", .product = "flange"});
  send({.type = kProductSet, .definition = Product{"flange", {{step("1", {{"M2", 9}})}}}});
  EXPECT_EQ(row("B").end - row("B").start, 5 * kMinute);
}

TEST_F(ShopTest, AnAmendmentKeepsWhatIsDone) {
  tell(kOperationFinish, "A", "1");
  order.routing.operations.push_back(step("3", {{"M1", 5}}));
  set(order);
  EXPECT_EQ(planner.schedule().rows.size(), 2U);
  EXPECT_EQ(minutes("A", "3"), span(30, 35));
}

TEST_F(ShopTest, AClosedOrderCannotBeChanged) {
  tell(kOrderCancel, "A");
  order.weight = 2;
  EXPECT_THAT(set(order).reason, HasSubstr("order.reopen"));
}

TEST_F(ShopTest, RunningWorkOutlastsACancel) {
  tell(kOperationStart, "A", "1");
  tell(kOrderCancel, "A");
  set(order_of("B", {step("1", {{"M1", 10}})}));
  EXPECT_THAT(turns("M2"), IsEmpty());
  EXPECT_EQ(minutes("B"), span(60, 70));
}

TEST_F(ShopTest, OneReopenOpensAnOrderThatWasCancelledAndFinished) {
  tell(kOrderCancel, "A");
  for (const char* id : {"1", "2"}) tell(kOperationFinish, "A", id);
  tell(kOrderReopen, "A");
  EXPECT_EQ(status("A"), OrderStatus::kOpen);
}

TEST_F(ShopTest, AHeldOrderIsUnscheduled) {
  tell(kOrderHold, "A");
  EXPECT_THAT(reasons(), ElementsAre("the order is on hold", "the order is on hold"));
}

TEST_F(ShopTest, ThePiecesLeftTakeTheirShare) {
  order.quantity = 4;
  set(order);
  tell(kOperationStart, "A", "1");
  pass(10 * kMinute);
  send({.type = kOperationProgress, .order = "A", .operation = "1", .done = 3});
  EXPECT_EQ(minutes("A"), span(0, 25));
  pass(5 * kMinute);
  tell(kOperationAbort, "A", "1");
  EXPECT_EQ(minutes("A"), span(15, 30));
}

TEST_F(ShopTest, OrdersCannotWaitInACircle) {
  Order other = order_of("B", {step("1", {{"M1", 10}})});
  other.after_orders = {"A"};
  set(other);
  EXPECT_EQ(minutes("B"), span(90, 100));
  order.after_orders = {"B"};
  EXPECT_THAT(set(order).reason, HasSubstr("cycle"));
}

}  // namespace
}  // namespace batsched

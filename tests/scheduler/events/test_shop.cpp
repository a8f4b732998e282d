#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class ShopTest : public ShopFixture {
 protected:
  ShopTest() { set(order); }

  Order order = order_of("A", {step("1", {{"M1", 60}}), step("2", {{"M2", 30}})});
};

TEST_F(ShopTest, RepeatsChangeNothing) {
  const OperationName on{"A", "1"};
  for (const Event& event : std::vector<Event>{{event::Setup{on}},
                                               {event::Start{on}},
                                               {event::Finish{on}},
                                               {event::Reopen{on}},
                                               {event::HoldOrder{"A"}},
                                               {event::ResumeOrder{"A"}},
                                               {event::CancelOrder{"A"}},
                                               {event::ReopenOrder{"A"}}}) {
    EXPECT_TRUE(send(event).changed) << event.traits().name;
    EXPECT_FALSE(send(event).changed) << event.traits().name;
    EXPECT_FALSE(set(order).changed);
  }
}

TEST_F(ShopTest, TheFloorIsRightAboutTheMachine) {
  EXPECT_THAT(send({event::Start{{"A", "1", "M2"}}}).warnings, Contains(HasSubstr("planned on M1")));
  EXPECT_EQ(row("A").machine, "M2");
}

TEST_F(ShopTest, SkippedWorkStaysPlanned) {
  EXPECT_THAT(send({event::Finish{{"A", "2"}}}).warnings, Contains(HasSubstr("without a start")));
  EXPECT_EQ(minutes("A"), span(0, 60));
}

TEST_F(ShopTest, SkippedWorkCanCountAsDone) {
  shop.configure(nullptr, {.skipped_count_as_done = true});
  send({event::Finish{{"A", "2"}}});
  EXPECT_EQ(status("A"), OrderStatus::kFinished);
}

TEST_F(ShopTest, AFinishThatOvertookItsStartStands) {
  send({event::Finish{{"A", "1"}}, now - kMinute});
  send({event::Start{{"A", "1"}}, now - kHour});
  const Progress& progress = shop.plant().orders.at("A").progress.at("1");
  EXPECT_EQ(progress.phase, Phase::kDone);
  EXPECT_EQ(progress.start, now - kHour);
}

TEST_F(ShopTest, TheNewestWordOnAMachineWins) {
  send({event::Up<Machine>{"M1"}, now - kMinute});
  EXPECT_FALSE(send({event::Down<Machine>{"M1"}, now - kHour}).changed);
}

TEST_F(ShopTest, AResetClockMeansTheArrivalTime) {
  EXPECT_THAT(send({event::Start{{"A", "1"}}, kEpoch}).warnings, ElementsAre(HasSubstr("implausible")));
  EXPECT_EQ(row("A").start, now);
}

TEST_F(ShopTest, WhatIsNotKnownYetWaits) {
  EXPECT_EQ(send({event::HoldOrder{"B"}}).status, Status::kWaiting);
  EXPECT_EQ(break_down("M9").status, Status::kWaiting);
  EXPECT_EQ(set(Order{.id = "B", .product = "flange"}).awaits, "product flange");
}

TEST_F(ShopTest, AnOrderTakesACopyOfItsProduct) {
  send({event::SetProduct{{"flange", {{step("1", {{"M2", 5}})}}}}});
  set(Order{.id = "B", .product = "flange"});
  send({event::SetProduct{{"flange", {{step("1", {{"M2", 9}})}}}}});
  EXPECT_EQ(row("B").end - row("B").start, 5 * kMinute);
}

TEST_F(ShopTest, AnAmendmentKeepsWhatIsDone) {
  send({event::Finish{{"A", "1"}}});
  order.routing.operations.push_back(step("3", {{"M1", 5}}));
  set(order);
  EXPECT_EQ(planner.schedule().rows.size(), 2U);
  EXPECT_EQ(minutes("A", "3"), span(30, 35));
}

TEST_F(ShopTest, AClosedOrderCannotBeChanged) {
  send({event::CancelOrder{"A"}});
  order.weight = 2;
  EXPECT_THAT(set(order).reason, HasSubstr("order.reopen"));
}

TEST_F(ShopTest, RunningWorkOutlastsACancel) {
  send({event::Start{{"A", "1"}}});
  send({event::CancelOrder{"A"}});
  set(order_of("B", {step("1", {{"M1", 10}})}));
  EXPECT_THAT(turns("M2"), IsEmpty());
  EXPECT_EQ(minutes("B"), span(60, 70));
}

TEST_F(ShopTest, OneReopenOpensAnOrderThatWasCancelledAndFinished) {
  send({event::CancelOrder{"A"}});
  for (const char* id : {"1", "2"}) send({event::Finish{{"A", id}}});
  send({event::ReopenOrder{"A"}});
  EXPECT_EQ(status("A"), OrderStatus::kOpen);
}

TEST_F(ShopTest, AHeldOrderIsUnscheduled) {
  send({event::HoldOrder{"A"}});
  EXPECT_THAT(reasons(), ElementsAre("the order is on hold", "the order is on hold"));
}

TEST_F(ShopTest, ThePiecesLeftTakeTheirShare) {
  order.quantity = 4;
  set(order);
  send({event::Start{{"A", "1"}}});
  pass(10 * kMinute);
  send({event::Count{.on = {"A", "1"}, .done = 3}});
  EXPECT_EQ(minutes("A"), span(0, 25));
  pass(5 * kMinute);
  send({event::Abort{{"A", "1"}}});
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

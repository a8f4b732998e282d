#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class UpdateEvents : public ShopFixture {
 protected:
  UpdateEvents() {
    Order order = lot_of(10, {piecework("1", "M1", 6), piecework("2", "M2", 3)});
    order.due = kStart + kDay;
    order.weight = 2;
    set(order);
  }

  Outcome update(Order order, std::set<std::string> given) {
    order.id = "A";
    return send({event::UpdateOrder{std::move(order), {std::move(given)}}});
  }
  const Order& spec() const { return shop.plant().orders.at("A").spec; }
};

TEST_F(UpdateEvents, OnlyTheGivenFieldsChange) {
  Order wanted = spec();
  wanted.quantity = 20;
  EXPECT_TRUE(update({.quantity = 20}, {"quantity"}).changed);
  EXPECT_EQ(spec(), wanted);
  EXPECT_EQ(minutes("A", "2"), span(120, 180));
}

TEST_F(UpdateEvents, AFieldIsClearedToItsDefault) {
  update({}, {"due", "weight"});
  EXPECT_EQ(spec().due, std::nullopt);
  EXPECT_EQ(spec().weight, 1);
}

TEST_F(UpdateEvents, ProgressStays) {
  send({event::Start{{"A", "1"}}});
  send({event::Count{.on = {"A", "1"}, .done = 4}});
  update({.due = kStart + kHour}, {"due"});
  EXPECT_EQ(row("A").state, RowState::kRunning);
  EXPECT_EQ(minutes("A"), span(0, 36));
}

TEST_F(UpdateEvents, WhatIsSoAlreadyChangesNothing) { EXPECT_FALSE(update({.weight = 2}, {"weight"}).changed); }

TEST_F(UpdateEvents, AnOrderCannotLoseAllItsWork) {
  EXPECT_EQ(update({}, {"operations"}).status, Status::kRejected);
  EXPECT_EQ(spec().routing.operations.size(), 2U);
}

TEST_F(UpdateEvents, AQuantityThatNoTimeFollowsIsWarnedOf) {
  set(order_of("A", {step("1", {{"M1", 5}})}));
  EXPECT_THAT(update({.quantity = 3}, {"quantity"}), warns_of("the times stay"));
}

TEST_F(UpdateEvents, AMachineKeepsItsShiftsWhenItGainsACapability) {
  set(Machine{.id = "M1", .shifts = {{kAllWeek, 8 * kHour, 16 * kHour}}});
  send({event::UpdateMachine{{.id = "M1", .capabilities = {{"turn", 1}}}, {{"capabilities"}}}});
  EXPECT_TRUE(shop.plant().machines.at("M1").spec.capabilities.contains("turn"));
  EXPECT_EQ(minutes("A"), span(120, 180));
}

TEST_F(UpdateEvents, AnUnknownMachineIsAwaitedUnlessItIsToBeCreated) {
  Event event{event::UpdateMachine{{.id = "M3"}}};
  EXPECT_EQ(send(event).status, Status::kWaiting);
  std::get<event::UpdateMachine>(event.body).create = true;
  EXPECT_EQ(send(event).status, Status::kApplied);
}

}  // namespace
}  // namespace batsched

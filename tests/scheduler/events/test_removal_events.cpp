#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class RemovalEvents : public ShopFixture {
 protected:
  RemovalEvents() {
    send({event::SetProduct{{"flange", {{step("1", {{"M1", 30}})}}}}});
    set(Order{.id = "A", .product = "flange"});
  }
  Outcome remove_product() { return send({event::Remove<Product>{"flange"}}); }
};

TEST_F(RemovalEvents, TheIdOfACancelledMistakeIsFreed) {
  send({event::CancelOrder{"A"}});
  EXPECT_TRUE(send({event::Remove<Order>{"A"}}).changed);
  EXPECT_EQ(set(order_of("A", {step("1", {{"M2", 10}})})).status, Status::kApplied);
  EXPECT_THAT(turns("M2"), ElementsAre("A"));
}

TEST_F(RemovalEvents, BegunWorkIsNotForgottenEvenAfterAnAbort) {
  send({event::Start{{"A", "1"}}});
  EXPECT_EQ(send({event::Remove<Order>{"A"}}).status, Status::kRejected);
  EXPECT_EQ(remove_product().status, Status::kRejected);
  pass(kMinute);
  send({event::Abort{{"A", "1"}}});
  EXPECT_EQ(send({event::Remove<Order>{"A"}}).status, Status::kRejected);
}

TEST_F(RemovalEvents, AnOrderThatWaitedForItIsNotSetFreeInSilence) {
  Order later = order_of("B", {step("1", {{"M2", 10}})});
  later.after_orders = {"A"};
  set(later);
  send({event::Remove<Order>{"A"}});
  EXPECT_THAT(reasons(), ElementsAre(HasSubstr("A")));
}

TEST_F(RemovalEvents, OrdersOutliveTheirProduct) {
  EXPECT_THAT(remove_product(), warns_of("its orders stay"));
  EXPECT_EQ(minutes("A"), span(0, 30));
  EXPECT_EQ(set(Order{.id = "B", .product = "flange"}).status, Status::kWaiting);
}

}  // namespace
}  // namespace batsched

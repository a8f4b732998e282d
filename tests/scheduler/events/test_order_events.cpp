#include <gmock/gmock.h>

#include "scheduler/util/random.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class OrderEventsTest : public ShopFixture {
 protected:
  OrderEventsTest() {
    part.routing.operations[0].wait_after = 8 * kHour;
    assembly.after_orders = {"A"};
    set(part);
    set(assembly);
  }
  void set_product(const char* operation) { send({event::SetProduct{{"P", {{step(operation, {{"M2", 5}})}}}}}); }

  Order part = order_of("A", {step("1", {{"M1", 60}})});
  Order assembly = order_of("B", {step("1", {{"M2", 60}})});
  Order by_product{.id = "C", .product = "P"};
};

TEST_F(OrderEventsTest, TheLastWaitHoldsFollowersWhilePlannedRunningAndFinished) {
  EXPECT_EQ(minutes("B").first, 540);
  send({event::Start{{"A", "1"}}});
  EXPECT_EQ(minutes("B").first, 540);
  pass(30 * kMinute);
  send({event::Finish{{"A", "1"}}});
  shop.forget_closed_orders();
  pass(0);
  EXPECT_EQ(minutes("B").first, 510);
}

TEST_F(OrderEventsTest, ACancelNamesWhomItSetsFree) {
  EXPECT_THAT(send({event::CancelOrder{"A"}}), warns_of("without it: B"));
  EXPECT_EQ(minutes("B").first, 0);
}

TEST_F(OrderEventsTest, AnOrderThatHasNotBegunTakesThePresentRouting) {
  set_product("old");
  set(by_product);
  set_product("new");
  EXPECT_TRUE(set(by_product).changed);
  EXPECT_EQ(row("C", "new").machine, "M2");
}

TEST_F(OrderEventsTest, OneThatHasBegunKeepsItsOwn) {
  set_product("old");
  set(by_product);
  send({event::Start{{"C", "old"}}});
  EXPECT_THAT(set(by_product).warnings, IsEmpty());
  set_product("new");
  by_product.due = now + kDay;
  EXPECT_THAT(set(by_product), warns_of("keeps its own routing"));
  EXPECT_EQ(planner.schedule().orders.back().due, by_product.due);
  EXPECT_THAT(turns("M2"), ElementsAre("C", "B"));
}

class Assemblies : public ShopFixture, public testing::WithParamInterface<int> {
 protected:
  bool leads_to(const std::string& from, const std::string& to) {
    return from == to || std::ranges::any_of(awaited[from], [&](const auto& next) { return leads_to(next, to); });
  }

  std::map<std::string, std::vector<std::string>> awaited;
};

TEST_P(Assemblies, ALinkIsRefusedJustWhenItClosesACycle) {
  constexpr int kOrders = 12;
  Random random(GetParam());
  for (int number = 0; number < kOrders; ++number)
    set(order_of("O" + std::to_string(number), {step("1", {{"M1", 1}})}));
  for (int count = 0; count < 60; ++count) {
    Order order = order_of("O" + std::to_string(random.below(kOrders)), {step("1", {{"M1", 1}})});
    for (int links = random.below(3); links > 0; --links)
      order.after_orders.push_back("O" + std::to_string(random.below(kOrders)));
    const bool closes = std::ranges::any_of(order.after_orders, [&](const auto& id) { return leads_to(id, order.id); });
    EXPECT_EQ(set(order).status, closes ? Status::kRejected : Status::kApplied) << count;
    if (!closes) awaited[order.id] = order.after_orders;
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Assemblies, testing::Range(0, 10));

}  // namespace
}  // namespace batsched

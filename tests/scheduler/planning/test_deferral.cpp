#include <gmock/gmock.h>

#include "tests/scheduler/random_shop.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class DeferralTest : public ShopFixture {
 protected:
  DeferralTest() { planner.set_policy({.early = 2 * kDay}); }

  void add(const std::string& id, int hours, std::optional<Time> days_until_due) {
    set(order_of(id, {step("1", {{"M1", 60 * hours}}), step("2", {{"M2", 60}})},
                 days_until_due ? std::optional(kStart + *days_until_due * kDay) : std::nullopt));
  }
};

TEST_F(DeferralTest, ADatedOrderEndsThatLongBeforeItIsDue) {
  add("A", 3, 80);
  improve();
  EXPECT_EQ(row("A", "2").end, kStart + 78 * kDay);
  EXPECT_EQ(row("A", "1").start, kStart + 78 * kDay - 4 * kHour);
}

TEST_F(DeferralTest, UrgentAndUndatedOrdersDoNotWaitBehindIt) {
  add("spring", 3, 80);
  pass(kMinute);
  add("urgent", 3, 1);
  pass(kMinute);
  add("undated", 3, {});
  EXPECT_THAT(turns("M1"), ElementsAre("urgent", "undated", "spring"));
  EXPECT_EQ(row("urgent").start, now);
  EXPECT_EQ(row("spring", "2").end, kStart + 78 * kDay);
}

TEST_F(DeferralTest, OrdersThatShareAMachineStartSoonEnoughForAll) {
  for (int number = 0; number < 10; ++number) add(std::to_string(number), 24, 30);
  improve();
  EXPECT_EQ(planner.schedule().rows.front().start, kStart + 18 * kDay - kHour);
  EXPECT_EQ(planner.schedule().rows.back().end, kStart + 28 * kDay);
  pass(kHour);
  EXPECT_EQ(planner.schedule().moved, 0);
}

TEST_F(DeferralTest, ClosedTimeIsAllowedFor) {
  set(Machine{.id = "M1", .closed = {{kStart + 10 * kDay, kStart + 40 * kDay}}});
  add("A", 3, 30);
  EXPECT_EQ(row("A").end, kStart + 10 * kDay);
}

TEST_F(DeferralTest, ANewDueDateMovesTheOrderPastOthers) {
  add("A", 3, 20);
  add("B", 3, 40);
  pass(kMinute);
  add("A", 3, 60);
  EXPECT_EQ(row("A", "2").end, kStart + 58 * kDay);
  EXPECT_EQ(row("B", "2").end, kStart + 38 * kDay);
  add("A", 3, 1);
  EXPECT_EQ(row("A").start, now);
  EXPECT_EQ(row("B", "2").end, kStart + 38 * kDay);
}

TEST_F(DeferralTest, AnOrderThatHasBegunGoesOn) {
  add("A", 3, 80);
  send({event::Start{{"A", "1", "M1"}}});
  EXPECT_EQ(row("A", "2").start, kStart + 3 * kHour);
}

TEST_F(DeferralTest, TurnedOffItStartsAtOnce) {
  add("A", 3, 80);
  planner.set_policy({});
  pass(0);
  EXPECT_EQ(row("A").start, now);
}

class AnyDeferral : public ShopFixture, public testing::WithParamInterface<int> {};

TEST_P(AnyDeferral, MakesNoOrderLate) {
  planner.set_policy({.early = kHour});
  RandomShop draw(GetParam(), 4, 12, GetParam() % 2 * 4);
  for (const Resource& resource : draw.resources(now)) set(resource);
  for (int number = 0; number < 4; ++number) set(draw.machine(number, now));
  bool any_deferred = false;
  for (int number = 0; number < 12; ++number) {
    Order order = draw.order(number, 3, now);
    if (order.due) *order.due += draw.random.between(0, 100) * kHour;
    set(order);
    if (draw.random.chance(0.5)) planner.consider(shop.plant(), now, planner.search_job().run({.budget = {60}}));
    Planner at_once({}, planner.schedule());
    at_once.repair(shop.plant(), now, "not deferred");
    EXPECT_LE(planner.schedule().weighted_tardiness, at_once.schedule().weighted_tardiness) << number;
    any_deferred |= planner.schedule().rows != at_once.schedule().rows;
    pass(draw.random.between(0, 30) * kMinute);
  }
  EXPECT_TRUE(any_deferred);
}

INSTANTIATE_TEST_SUITE_P(Seeds, AnyDeferral, testing::Range(0, 40));

}  // namespace
}  // namespace batsched

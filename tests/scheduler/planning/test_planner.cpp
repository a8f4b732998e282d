#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

/// A and B have settled on M1, and A is frozen.
class PlannerTest : public ShopFixture {
 protected:
  PlannerTest() {
    for (const char* id : {"A", "B"}) set(order_of(id, {step("1", {{"M1", 60}})}));
    pass(kMinute);
  }

  Order urgent = order_of("U", {step("1", {{"M1", 10}})}, kStart);
};

TEST_F(PlannerTest, NothingGoesBeforeAFrozenRow) {
  set(urgent);
  improve();
  EXPECT_THAT(turns("M1"), ElementsAre("A", "U", "B"));
}

TEST_F(PlannerTest, ARushOrderLiftsTheFreeze) {
  urgent.rush = true;
  set(urgent);
  improve();
  EXPECT_THAT(turns("M1"), ElementsAre("U", "A", "B"));
}

TEST_F(PlannerTest, NotEvenARushOrderGoesBeforeASetup) {
  send({event::Setup{{"A", "1"}}});
  urgent.rush = true;
  set(urgent);
  improve();
  EXPECT_THAT(turns("M1"), ElementsAre("A", "U", "B"));
}

TEST_F(PlannerTest, SettledWorkMovesOnlyForARealGain) {
  Order last = order_of("C", {step("1", {{"M1", 60}})});
  set(last);
  pass(kMinute);
  last.due = row("C").end - 30 * kSecond;
  set(last);
  EXPECT_FALSE(improve());
  last.due = row("B").end;
  set(last);
  EXPECT_TRUE(improve());
  EXPECT_THAT(turns("M1"), ElementsAre("A", "C", "B"));
  EXPECT_EQ(planner.schedule().moved, 1);
  EXPECT_EQ(planner.schedule().cause, "search");
}

TEST_F(PlannerTest, SeveralFrozenRowsGiveWayToWorkThatTheyNowWaitFor) {
  planner.set_policy({.freeze = kDay});
  Order first = order_of("A", {step("1", {{"M1", 60}})});
  first.after_orders = {"U"};
  shop.apply({.body = event::SetOrder{first}, .received = now});
  set(urgent);
  EXPECT_EQ(turns("M1").size(), 3U);
  EXPECT_LE(row("U").end, row("A").start);
}

TEST_F(PlannerTest, AsTimePassesTheSequenceStays) {
  EXPECT_EQ(planner.next_slide(shop.plant()), now + kMinute);
  pass(kHour);
  EXPECT_EQ(minutes("B"), span(121, 181));
  EXPECT_EQ(planner.schedule().moved, 0);
}

TEST_F(PlannerTest, APinHoldsOrIsReported) {
  send({event::Pin{{"B", "1", "M1"}, kStart + 5 * kHour}});
  improve();
  EXPECT_EQ(minutes("B"), span(300, 360));
  EXPECT_FALSE(row("B").pin_missed);
  break_down("M1", kStart + 6 * kHour);
  EXPECT_TRUE(row("B").pin_missed);
}

TEST_F(PlannerTest, AnUndatedOrderDoesNotStarve) {
  int hours = 0;
  for (; status("B") == OrderStatus::kOpen && hours < 500; ++hours) {
    for (const char* copy : {"a", "b"})
      set(order_of(copy + std::to_string(hours), {step("1", {{"M1", 30}})}, now + kHour));
    improve();
    for (Time left = kHour; left > 0;) {
      const Row first = planner.schedule().rows[0];
      send({event::Start{{first.order, "1"}}});
      pass(first.end - first.start);
      send({event::Finish{{first.order, "1"}}});
      left -= first.end - first.start;
    }
    if (status("B") == OrderStatus::kOpen) shop.forget_closed_orders();
  }
  EXPECT_LT(hours, 7 * 24);
}

}  // namespace
}  // namespace batsched

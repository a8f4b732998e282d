#include <gmock/gmock.h>

#include "scheduler/compile/time_passing.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class TimePassingTest : public ShopFixture {
 protected:
  Time periods_of_a() const { return periods_waited(shop.plant().orders.at("A"), now, {}); }
  bool calls_for_search(Time passing) {
    const Schedule before = planner.schedule();
    pass(passing);
    return slide_calls_for_search(shop.plant(), before, planner.schedule(), {});
  }
};

TEST_F(TimePassingTest, AHeldOrderDoesNotAge) {
  set(order_of("A", {step("1", {{"M1", 60}})}, now + kDay));
  pass(4 * kDay);
  send({event::HoldOrder{"A"}});
  pass(30 * kDay);
  send({event::ResumeOrder{"A"}});
  EXPECT_EQ(periods_of_a(), 1);
  pass(kDay);
  EXPECT_EQ(periods_of_a(), 2);
}

TEST_F(TimePassingTest, AHoldBeforeTheDueDateDelaysNoAgeing) {
  set(order_of("A", {step("1", {{"M1", 60}})}, now + 10 * kDay));
  send({event::HoldOrder{"A"}});
  pass(9 * kDay);
  send({event::ResumeOrder{"A"}});
  pass(3 * kDay);
  EXPECT_EQ(periods_of_a(), 1);
}

TEST_F(TimePassingTest, AForgottenOrderLeavesThePriceOfAMoveAlone) {
  set(order_of("A", {step("1", {{"M1", 60}})}, now));
  pass(kMinute);
  const double price = planner.search_job().keyed->problem.move_price;
  pass(30 * kDay);
  EXPECT_EQ(planner.search_job().keyed->problem.move_price, price);
}

TEST_F(TimePassingTest, OnlyAShortRestartThatChangesThePlansShapeCallsForASearch) {
  set(Machine{.id = "M1", .closed = {{kStart + 5 * kHour, kStart + 20 * kHour}}});
  set(order_of("A", {step("1", {{"M1", 60}})}, now + 3 * kHour));
  EXPECT_FALSE(calls_for_search(kHour));
  EXPECT_TRUE(calls_for_search(2 * kHour)) << "it has become late";
  EXPECT_FALSE(calls_for_search(30 * kMinute));
  EXPECT_TRUE(calls_for_search(kHour)) << "it ends behind the closed time";
  EXPECT_FALSE(calls_for_search(kDay));
  EXPECT_TRUE(calls_for_search(kDay)) << "it has aged";
}

class AShortRestart : public ShopFixture {};

TEST_F(AShortRestart, LeavesASetterBetweenTwoPiecesOfWork) {
  set(Resource{.id = "Anna"});
  set(Machine{.id = "M2", .family = "a", .default_setup = 10 * kMinute, .needs = {{{"Anna"}, "", During::kSetup}}});
  set(Machine{.id = "M1", .needs = {{{"Anna"}, "", During::kWork}}});
  Operation long_one = step("1", {{"M2", 90}});
  long_one.family = "b";
  set(order_of("A", {long_one}, now + 100 * kMinute));
  set(order_of("B", {step("1", {{"M1", 20}})}));
  ASSERT_EQ(minutes("A"), span(10, 100));
  ASSERT_EQ(minutes("B"), span(10, 30));
  planner = Planner(Policy(), planner.schedule(), shop.plant(), {});
  pass(2 * kSecond);
  EXPECT_EQ(row("A").start, now + 10 * kMinute);
  EXPECT_EQ(row("B").start, now + 10 * kMinute);
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

/// M1 is set up for steel. The orders need steel, brass and steel, and none is near its due date.
class ForesightTest : public ShopFixture {
 protected:
  ForesightTest() {
    set(Machine{.id = "M1", .family = "steel", .default_setup = 30 * kMinute});
    set(order_of("long", {step("1", {{"M2", 600}})}, now + 9 * kDay));
  }

  void add(const char* id, const char* family, Moment due) {
    Order order = order_of(id, {step("1", {{"M1", 20}})}, due);
    order.routing.operations[0].family = family;
    set(order);
  }
  bool is_on() const { return planner.search_job().keyed->problem.busy_price > 0; }
};

TEST_F(ForesightTest, OrdersThatCameAtOnceAreAClosedProblem) {
  add("A", "brass", now + kDay);
  pass(kDay);
  EXPECT_FALSE(is_on());
}

TEST_F(ForesightTest, WhileOrdersArriveItSavesSetups) {
  pass(kDay);
  add("A", "brass", now + kDay);
  add("B", "steel", now + kDay);
  improve();
  EXPECT_TRUE(is_on());
  EXPECT_THAT(turns("M1"), ElementsAre("B", "A"));
}

TEST_F(ForesightTest, ANightInWhichEveryMachineIsClosedCostsNothing) {
  set(Machine{.id = "M1", .shifts = {{kAllWeek, 6 * kHour, 14 * kHour}}});
  set(Machine{.id = "M2", .shifts = {{kAllWeek, 10 * kHour, 22 * kHour}}});
  pass(kDay);
  add("A", "brass", now + kDay);
  const SearchJob job = planner.search_job();
  EXPECT_EQ(job.keyed->problem.priced_time(kDay) - job.keyed->problem.priced_time(0), 16 * kHour);
}

TEST_F(ForesightTest, TheSearchNeverPaysForItWithTardiness) {
  pass(kDay);
  add("A", "brass", now + 69 * kMinute);
  pass(kMinute);
  send({event::Pin{{"A", "1", "M1"}}});
  add("B", "steel", now + kDay);
  planner.set_policy({.freeze = 0});
  pass(0);
  EXPECT_FALSE(improve());
  EXPECT_EQ(planner.schedule().weighted_tardiness, 0);
}

}  // namespace
}  // namespace batsched

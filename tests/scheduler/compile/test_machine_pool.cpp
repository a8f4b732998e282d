#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

/// M1 works eight hours a day, and A needs ten without a pause.
class MachinePoolTest : public ShopFixture {
 protected:
  MachinePoolTest() { long_step.routing.operations[0].no_pause = true; }
  /// How far the calendars are laid out.
  Time days_laid_out() {
    set(mill);
    set(long_step);
    return planner.first_plan(shop.plant(), now).first.horizon / kDay;
  }

  Machine mill{.id = "M1", .shifts = {{kAllWeek, 6 * kHour, 14 * kHour}}, .closed = {{now + kDay, now + 2 * kDay}}};
  Order long_step = order_of("A", {step("1", {{"M1", 600}})});
};

TEST_F(MachinePoolTest, WhatCanNeverFitNeedsNoLongCalendar) {
  EXPECT_EQ(days_laid_out(), 28);
  EXPECT_THAT(reasons(), ElementsAre(HasSubstr("no_pause")));
}

TEST_F(MachinePoolTest, OvertimeFarAheadIsFound) {
  mill.open = {{now + 100 * kDay + 8 * kHour, now + 100 * kDay + 10 * kHour}};
  days_laid_out();
  EXPECT_EQ(row("A").start, now + 100 * kDay);
}

TEST_F(MachinePoolTest, NorDoesWhatMissesItsOnlyChance) {
  mill.open = {{now + 8 * kHour, now + 10 * kHour}};
  long_step.routing.operations.insert(long_step.routing.operations.begin(), step("0", {{"M2", 60}}));
  EXPECT_EQ(days_laid_out(), 28);
  EXPECT_THAT(reasons(), ElementsAre(HasSubstr("no machine has open time")));
}

TEST_F(MachinePoolTest, NorAMachineThatIsClosedForGood) {
  mill.closed = {{now, now + 9000 * kDay}};
  long_step.routing.operations[0].no_pause = false;
  EXPECT_EQ(days_laid_out(), 28);
  EXPECT_THAT(reasons(), ElementsAre(HasSubstr("has no open time")));
}

}  // namespace
}  // namespace batsched

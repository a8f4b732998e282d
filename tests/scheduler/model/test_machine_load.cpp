#include <gmock/gmock.h>

#include "scheduler/model/machine_load.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class MachineLoad : public ShopFixture {
 protected:
  /// Minutes open, of setup and of work, on M1.
  std::array<Time, 3> minutes_on(int days_on) const {
    for (const DayLoad& load : load_by_day(shop.plant(), planner.schedule(), now)) {
      if (load.machine == "M1" && load.day == plant_day(shop.plant().zone, now) + days_on)
        return {load.open / kMinute, load.setup / kMinute, load.work / kMinute};
    }
    throw std::out_of_range("no such day");
  }
};

TEST_F(MachineLoad, WorkIsSplitOverTheDaysOfItsShifts) {
  set(Machine{.id = "M1", .shifts = {{kAllWeek, 8 * kHour, 16 * kHour}}});
  Operation operation = step("1", {{"M1", 600}});
  operation.setup = 30 * kMinute;
  set(order_of("A", {operation}));
  EXPECT_THAT(minutes_on(0), ElementsAre(480, 30, 450));
  EXPECT_THAT(minutes_on(1), ElementsAre(480, 0, 150));
  EXPECT_THAT(minutes_on(2), ElementsAre(480, 0, 0));
}

TEST_F(MachineLoad, TodayCountsFromNowAndLacksABreakdown) {
  break_down("M1", now + 2 * kHour);
  EXPECT_THAT(minutes_on(0), ElementsAre(16 * 60, 0, 0));
}

TEST_F(MachineLoad, ABenchIsOpenForEachOfItsPlaces) {
  set(Machine{.id = "M1", .capacity = 2});
  for (const char* id : {"A", "B"}) set(order_of(id, {step("1", {{"M1", 60}})}));
  EXPECT_THAT(minutes_on(0), ElementsAre(2 * 18 * 60, 0, 120));
}

TEST_F(MachineLoad, ABatchCountsOnce) {
  set(Machine{.id = "M1", .batch = 10});
  for (const char* id : {"A", "B"}) set(order_of(id, {step("1", {{"M1", 60}})}));
  EXPECT_EQ(minutes_on(0)[2], planner.schedule().makespan / kMinute);
}

TEST_F(MachineLoad, TheDayThatTheClocksGoForwardIsShort) {
  shop.configure(zone_named("Europe/Berlin"), {});
  now += 26 * kDay;
  pass(0);
  EXPECT_THAT(minutes_on(1), ElementsAre(23 * 60, 0, 0));
}

}  // namespace
}  // namespace batsched

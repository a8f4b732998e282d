#include <gmock/gmock.h>

#include "scheduler/model/working_hours.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class WorkingHoursTest : public testing::Test {
 protected:
  /// In the 24 hours from noon UTC, so many days after kMonday.
  Time open_hours(Time day, const char* zone = "UTC") const {
    const Period window{kMonday + day * kDay + 12 * kHour, kMonday + day * kDay + 36 * kHour};
    return WallCalendar(WorkingHours(zone_named(zone), window).closed(machine)).open_time(window) / kHour;
  }

  Machine machine{.shifts = {{1U << 6, 22 * kHour, 6 * kHour}}};  // Saturday night
};

TEST_F(WorkingHoursTest, ANightShiftBelongsToTheDayItStartsOn) {
  EXPECT_EQ(open_hours(4), 0);
  EXPECT_EQ(open_hours(5), 8);
  EXPECT_EQ(open_hours(6), 0);
}

TEST_F(WorkingHoursTest, DaylightSavingShortensAndLengthensTheNight) {
  EXPECT_EQ(open_hours(26, "Europe/Berlin"), 7);
  EXPECT_EQ(open_hours(243, "Europe/Berlin"), 9);
}

TEST_F(WorkingHoursTest, OvertimeAddsAndClosedBeatsBoth) {
  machine.open = {{kMonday + 5 * kDay + 18 * kHour, kMonday + 5 * kDay + 23 * kHour}};
  EXPECT_EQ(open_hours(5), 12);
  machine.closed = {{kMonday + 5 * kDay + 20 * kHour, kMonday + 6 * kDay}};
  EXPECT_EQ(open_hours(5), 8);
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "daemon/service/trusted_clock.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class TrustedClockTest : public testing::Test {
 protected:
  /// How far the trusted clock is off, if the wall clock is off by `error`.
  Time error_after(Time running, Time error) {
    return clock.look(kMonday + running + error, Age(running)) - (kMonday + running);
  }

  TrustedClock clock{kMonday, Age(0)};
};

TEST_F(TrustedClockTest, AJumpAheadForAMomentIsNotFollowed) {
  EXPECT_EQ(error_after(kHour, 900 * kDay), 0);
  EXPECT_EQ(error_after(2 * kHour, 0), 0);
  EXPECT_EQ(error_after(3 * kDay, 900 * kDay), 0);
}

TEST_F(TrustedClockTest, OneThatLastsADayIs) {
  EXPECT_EQ(error_after(kHour, 9 * kDay), 0);
  EXPECT_EQ(error_after(26 * kHour, 9 * kDay), 9 * kDay);
}

TEST_F(TrustedClockTest, AJumpBackIsFollowedAtOnce) { EXPECT_EQ(error_after(kHour, -kDay), -kDay); }

}  // namespace
}  // namespace batsched

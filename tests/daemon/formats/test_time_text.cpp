#include <gmock/gmock.h>

#include "daemon/formats/time_text.h"
#include "scheduler/text/text.h"
#include "tests/daemon/refusal.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class TimeTextTest : public testing::Test {
 protected:
  Moment read(const char* text, BareDate bare = BareDate::kStart) { return parse_time(text, bare, context); }

  TimeContext context{zone_named("Europe/Berlin")};
};

TEST_F(TimeTextTest, EverySpelling) {
  for (const char* text :
       {"1803877200", "1803877200000", "2027-03-01T05:00:00Z", "2027-03-01T07:00:00+02:00", "2027-03-01 06:00",
        "DT#2027-3-1-6:00:00", "1.3.2027 6:00", "Mon, 1 Mar 2027 6:00 am", "March 1st, 2027 06:00"}) {
    EXPECT_EQ(read(text), kMonday + 5 * kHour) << text;
  }
}

TEST_F(TimeTextTest, ABareDateIsItsStartOrItsEnd) {
  EXPECT_EQ(read("2027-03-01"), kMonday - kHour);
  EXPECT_EQ(read("2027-03-01", BareDate::kEnd), kMonday + 23 * kHour);
}

TEST_F(TimeTextTest, SlashesNeedAnOrder) {
  EXPECT_THAT(refusal_of([&] { read("03/04/2027"); }), HasSubstr("ambiguous"));
  EXPECT_EQ(read("25/03/2027"), read("2027-03-25"));
  context.order = DateOrder::kMonthFirst;
  EXPECT_EQ(read("03/04/2027"), read("2027-03-04"));
}

TEST_F(TimeTextTest, ASmallNumberNeedsAnOrigin) {
  EXPECT_THAT(refusal_of([&] { read("3600"); }), HasSubstr("1970"));
  context.origin = kMonday;
  EXPECT_EQ(read("3600"), kMonday + kHour);
}

TEST_F(TimeTextTest, RefusesADayThatIsNot) { EXPECT_THROW(read("2027-02-30"), BadValue); }

}  // namespace
}  // namespace batsched

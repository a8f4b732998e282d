#include <gmock/gmock.h>

#include "scheduler/text/duration.h"
#include "scheduler/text/text.h"
#include "tests/daemon/refusal.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

TEST(Duration, EverySpelling) {
  for (const char* text : {"5400", "90m", "1h30m", "1.5 h", "1,5 Hours", "01:30:00", "PT1H30M", "T#1h30m", "t#1h_30m"})
    EXPECT_EQ(parse_duration(text), 90 * kMinute) << text;
}

TEST(Duration, KeepsMilliseconds) { EXPECT_EQ(parse_duration("0.001"), 1); }

TEST(Duration, RefusesWhatItCannotBeSureOf) {
  for (const char* text : {"", "-5m", "1:30", "P1M", "5 parsecs", "30m1h", "1e99"})
    EXPECT_THROW(parse_duration(text), BadValue) << text;
}

}  // namespace
}  // namespace batsched

#include "scheduler/feed/date_watch.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class DateFeed : public testing::Test {
 protected:
  /// The order is due at 10:00. Gives the kind that is told, if any.
  std::string plan_end(std::optional<Time> minutes, Time later = 0) {
    ++schedule.revision;
    schedule.orders = {
        {"A", kMonday + 10 * kHour, minutes ? std::optional(kMonday + *minutes * kMinute) : std::nullopt}};
    std::vector<FeedEntry> feed;
    for (const auto& [id, date] : watch.tell(schedule, now += later, {kSettle, kHour}, feed)) stored[id] = *date;
    return feed.empty() ? "" : feed[0].kind;
  }

  static constexpr Time kSettle = 10 * kSecond;
  Moment now = kMonday;
  Schedule schedule;
  std::map<std::string, ToldDate> stored;
  DateWatch watch{stored};
};

TEST_F(DateFeed, TheFirstEndIsToldOnceItHasSettled) {
  EXPECT_EQ(plan_end(60), "");
  EXPECT_FALSE(watch.is_due(schedule, now + kSettle - 1));
  EXPECT_TRUE(watch.is_due(schedule, now + kSettle));
  EXPECT_EQ(plan_end(60, kSettle), "order.on_time");
  EXPECT_EQ(plan_end(60, kSettle), "");
}

TEST_F(DateFeed, SmallMovesAddUpAndOneThatDoesNotLastIsNotTold) {
  plan_end(60), plan_end(60, kSettle);
  EXPECT_EQ(plan_end(300) + plan_end(100, kSecond) + plan_end(120, kSettle), "");
  EXPECT_EQ(plan_end(121) + plan_end(121, kSettle), "order.moved");
}

TEST_F(DateFeed, AChangeOfStateIsToldAtOnce) {
  EXPECT_EQ(plan_end(601), "order.late");
  EXPECT_EQ(plan_end(std::nullopt), "order.unscheduled");
  EXPECT_EQ(plan_end(600), "order.on_time");
}

TEST_F(DateFeed, ARestartRepeatsNothing) {
  plan_end(601);
  watch = DateWatch(stored);
  EXPECT_EQ(plan_end(610) + plan_end(610, kSettle), "");
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "daemon/service/search_pace.h"

namespace batsched {
namespace {

class SearchPaceTest : public testing::Test {
 protected:
  /// Runs slices that gain nothing until none is due. Gives the processor time of all their threads.
  Time run_dry() {
    Time total = 0;
    pace.begin_try(size, now);
    while (const auto slice = pace.next(size, now)) {
      total += slice->length * slice->threads;
      pace.note_end(slice->length, false, now += slice->length);
    }
    return total;
  }

  SearchPace pace;
  SearchPace::Size size{1000, 1000};
  Moment now = kEpoch + kDay;
};

TEST_F(SearchPaceTest, TheIdleSearchFollowsOnHalfTheThreadsWithinItsBudget) {
  pace.renew({.eager = 8 * kSecond, .idle = kMinute, .threads = 4});
  EXPECT_EQ(run_dry(), 4 * (8 * kSecond) + 2 * kMinute);
}

TEST_F(SearchPaceTest, AReportDuringADraftBeginsNoSearchThatIsOff) {
  pace.renew({.eager = 0, .idle = kMinute});
  pace.note_progress(true);
  EXPECT_EQ(run_dry(), 0);
}

TEST_F(SearchPaceTest, EitherBudgetCanBeNone) {
  pace.renew({.eager = 8 * kSecond, .idle = 0});
  EXPECT_EQ(run_dry(), 8 * kSecond);
  pace.renew({.eager = 0, .idle = kMinute});
  pace.nudge();
  EXPECT_EQ(run_dry(), 0);
}

TEST_F(SearchPaceTest, SlicesGrowThoughReportsKeepComing) {
  pace.renew({.eager = 8 * kSecond, .idle = kMinute});
  std::vector<Time> lengths;
  for (int count = 0; count < 20; ++count) {
    lengths.push_back(pace.next(size, now).value_or(SearchPace::Slice()).length);
    EXPECT_TRUE(pace.note_progress());
    pace.note_end(lengths.back(), false, now += lengths.back());
  }
  EXPECT_EQ(lengths.back(), 16 * lengths.front());
}

TEST_F(SearchPaceTest, AReportIsNewsToASearchThatIsNoLongerEager) {
  pace.renew({.eager = 10, .idle = kMinute});
  pace.next(size, now);
  pace.note_end(10, false, now);
  ASSERT_TRUE(pace.next(size, now));
  EXPECT_FALSE(pace.note_progress());
}

TEST_F(SearchPaceTest, ASmallShopIsSoonLeftAlone) {
  size = {20, 20};
  pace.renew({.eager = 8 * kSecond, .idle = kMinute});
  EXPECT_LT(run_dry(), kSecond);
}

TEST_F(SearchPaceTest, APlanAtItsBoundEndsIt) {
  pace.renew({.eager = 8 * kSecond, .idle = kMinute});
  pace.next(size, now);
  pace.note_end(1, true, now);
  EXPECT_EQ(run_dry(), 0);
}

TEST_F(SearchPaceTest, APlanThatIsGivenBackGetsOnlyALaterTry) {
  pace.renew({.eager = 8 * kSecond, .idle = kMinute});
  pace.spare(now);
  EXPECT_EQ(run_dry(), 0);
  now += 10 * kSecond;
  EXPECT_THAT(run_dry(), testing::AllOf(testing::Gt(0), testing::Lt(kSecond)));
}

TEST_F(SearchPaceTest, FruitlessTriesTakeUnderAHundredthOfACore) {
  pace.renew({.eager = 8 * kSecond, .threads = 2});
  run_dry();
  Time total = 0;
  for (const Moment end = now + kDay; now < end; now += kMinute) {
    pace.nudge();
    total += run_dry();
  }
  EXPECT_GT(total, 0);
  EXPECT_LT(total, kDay / 100);
}

TEST_F(SearchPaceTest, ATryThatGainsGoesOnForASecond) {
  pace.renew({.eager = 8 * kSecond, .threads = 2});
  run_dry();
  pace.nudge();
  ASSERT_TRUE(pace.begin_try(size, now));
  Time total = 0;
  while (const auto slice = pace.next(size, now)) {
    total += slice->length * slice->threads;
    pace.note_end(slice->length, false, now);
    pace.note_gain();
  }
  EXPECT_EQ(total, kSecond);
}

}  // namespace
}  // namespace batsched

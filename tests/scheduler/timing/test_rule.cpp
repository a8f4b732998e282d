#include <gmock/gmock.h>

#include "scheduler/timing/rule.h"

namespace batsched {
namespace {

/// The saw of rule.h, in minutes from 8:00.
class TimingRule : public testing::Test {
 protected:
  static Supply from_the_saw(const Calendar* hours, bool transfer) {
    return handed_on(made_by(hours, run_from(hours, Time{0}, 100), 100, 90), Wait{5}, transfer);
  }

  const Calendar* always_open = nullptr;
  const Calendar with_a_break{{{60, 90}}};
};

TEST_F(TimingRule, TransferBatchesLetTheNextStepStartSoThatItNeverRunsDry) {
  const Supply supply = from_the_saw(always_open, true);
  EXPECT_EQ(supply.first, 15);
  EXPECT_EQ(supply.last, 105);
  EXPECT_EQ(ready_for(supply, always_open, 50, 5), 60);
  EXPECT_EQ(ready_for(supply, always_open, 200, 20), 15);
}

TEST_F(TimingRule, WithoutThemItWaitsForAllPieces) {
  EXPECT_EQ(ready_for(from_the_saw(always_open, false), always_open, 50, 5), 105);
}

TEST_F(TimingRule, ABreakCountsForTheStepThatHasIt) {
  EXPECT_EQ(ready_for(from_the_saw(&with_a_break, true), always_open, 50, 5), 90);
  EXPECT_EQ(ready_for(from_the_saw(always_open, true), &with_a_break, 50, 5), 30);
}

TEST_F(TimingRule, TheLatestStartEndsInTimeAndALaterOneDoesNot) {
  for (const bool no_pause : {false, true}) {
    for (Time end = 40; end < 140; ++end) {
      const Time start = start_to_end_by(&with_a_break, end, 20, no_pause);
      EXPECT_LE(run_from(&with_a_break, start, 20, no_pause).to, end);
      EXPECT_GT(run_from(&with_a_break, start + 1, 20, no_pause).to, end);
    }
  }
}

}  // namespace
}  // namespace batsched

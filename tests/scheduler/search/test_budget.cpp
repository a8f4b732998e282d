#include <gtest/gtest.h>

#include "scheduler/search/budget.h"

namespace batsched {
namespace {

TEST(BudgetTest, AWalkThatBeginsAfterAStopEndsAtOnce) {
  std::stop_source source;
  const Budget budget{.stop = source.get_token()};
  source.request_stop();
  EXPECT_EQ(WalkBudget(budget, 0, 1000, budget.used(0) + 0.01).advance(0), 1);
}

TEST(BudgetTest, AStopNeverLowersWhatIsUsed) {
  std::stop_source source;
  const Budget budget{.clock = [] { return 1.2; }, .stop = source.get_token()};
  const double before = budget.used(0);
  source.request_stop();
  EXPECT_GE(budget.used(0), before);
}

}  // namespace
}  // namespace batsched

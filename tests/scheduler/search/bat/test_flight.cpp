#include <gmock/gmock.h>

#include "scheduler/search/bat/flight.h"
#include "tests/scheduler/problem_fixture.h"

namespace batsched {
namespace {

class FlightTest : public ProblemFixture {};

TEST_P(FlightTest, AnOrderIsBorrowedWithAllItsMachines) {
  const Plan own = any_plan();
  const Plan guide = perturb(problem(), any_plan(), random);
  const Plan mixed = borrow_orders(problem(), own, guide, 0.5, random);
  for (const Job& order : problem().jobs) {
    const auto is_from = [&](const Plan& parent) {
      return std::equal(mixed.option.begin() + order.first, mixed.option.begin() + order.last,
                        parent.option.begin() + order.first);
    };
    EXPECT_TRUE(is_from(own) || is_from(guide));
  }
  EXPECT_EQ(drift(borrow_orders(problem(), own, guide, 0, random), own), 0);
  EXPECT_EQ(drift(borrow_orders(problem(), own, guide, 1, random), guide), 0);
}

INSTANTIATE_TEST_SUITE_P(Seeds, FlightTest, testing::Range(0, 12));

}  // namespace
}  // namespace batsched

#include "scheduler/compile/checked_schedule.h"
#include "scheduler/search/bat/walker.h"
#include "tests/scheduler/problem_fixture.h"

namespace batsched {
namespace {

class WalkerTest : public ProblemFixture {
 protected:
  WalkerTest() : ProblemFixture(GetParam() < 12 ? 0 : 4) {}
};

TEST_P(WalkerTest, EveryWalkTakesEveryShopAndKeepsFrozenWork) {
  Snapshot snapshot = planner.first_plan(shop.plant(), job.keyed->now).first;
  snapshot.keyed = std::make_shared<KeyedProblem>(*job.keyed);
  const Scale scale(problem());
  Walker walker(problem(), scale, {0, 0, 0, 0}, GetParam());
  const Budget unlimited;
  for (const Goal goal : {Goal::kTardiness, Goal::kMakespan}) {
    for (const Walk walk : walker.walks_for(goal)) {
      SCOPED_TRACE(static_cast<int>(walk));
      Plan plan = any_plan();
      const Cost before = plan.cost;
      plan.cost = {};  // So that it is replaced, even by a worse one.
      WalkBudget budget(unlimited, 0, 100, 1);
      walker.walk(walk, plan, goal, 1, before, budget);
      EXPECT_NO_THROW(checked_schedule(shop.plant(), snapshot, plan));
      for (std::size_t turn = 0; turn < problem().frozen.size(); ++turn) {
        EXPECT_TRUE(problem().tasks[plan.sequence[turn]].frozen);
        EXPECT_EQ(plan.option[problem().frozen[turn].task], problem().frozen[turn].option);
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, WalkerTest, testing::Range(0, 72));

}  // namespace
}  // namespace batsched

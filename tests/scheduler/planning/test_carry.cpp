#include "scheduler/planning/carry.h"
#include "scheduler/timing/timetable.h"
#include "tests/scheduler/problem_fixture.h"

namespace batsched {
namespace {

using CarryTest = ProblemFixture;

TEST_P(CarryTest, APlanCarriedToItsOwnProblemEndsNothingLater) {
  const Plan plan = any_plan();
  const Plan carried =
      carry(problem(), positions_from(*job.keyed, keyed_plan_of(*job.keyed, plan), job.carried), Entry::kLast);
  EXPECT_EQ(carried.option, plan.option);
  const Timetable before(problem(), plan);
  const Timetable after(problem(), carried);
  for (int task = 0; task < problem().size(); ++task) EXPECT_LE(after.slot(task).to, before.slot(task).to) << task;
}

TEST_P(CarryTest, NewWorkComesBehindFrozenWorkAndItsOwnPredecessors) {
  for (const Entry entry : {Entry::kAtOnce, Entry::kInTime, Entry::kLast}) {
    const Plan plan = carry(problem(), std::vector<Position>(problem().size()), entry);
    ASSERT_EQ(std::ssize(plan.sequence), problem().size());
    for (std::size_t turn = 0; turn < problem().frozen.size(); ++turn)
      EXPECT_EQ(plan.sequence[turn], problem().frozen[turn].task);
    std::set<int> placed;
    for (const int task : plan.sequence) {
      for (const Arc& arc : problem().tasks[task].before) EXPECT_TRUE(placed.contains(arc.task));
      EXPECT_TRUE(placed.insert(task).second);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, CarryTest, testing::Range(0, 24));

}  // namespace
}  // namespace batsched

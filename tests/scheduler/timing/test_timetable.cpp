#include "scheduler/planning/carry.h"
#include "scheduler/timing/timetable.h"
#include "tests/scheduler/problem_fixture.h"

namespace batsched {
namespace {

class TimetableTest : public CrewedProblemFixture {
 protected:
  std::vector<std::tuple<Interval, Time, LaneChoice>> places(const Timetable& timetable) const {
    std::vector<std::tuple<Interval, Time, LaneChoice>> all(problem().size());
    for (int task = 0; task < problem().size(); ++task)
      all[task] = {timetable.slot(task), timetable.booking(task).setup, timetable.booking(task).lanes};
    return all;
  }
};

TEST_P(TimetableTest, WhatIsRolledBackLeavesNoTrace) {
  const Plan plan = any_plan();
  Timetable timetable(problem(), Timetable::Undo::kPossible);
  timetable.expect(plan);
  for (int turn = 0; turn < problem().size(); ++turn) {
    for (int ahead = turn; ahead < std::min(problem().size(), turn + 5); ++ahead) {
      const int task = plan.sequence[ahead];
      timetable.append(task, random.below(problem().tasks[task].options.size()),
                       {.batching = static_cast<Batching>(random.below(3))});
    }
    timetable.roll_back(turn);
    const int task = plan.sequence[turn];
    timetable.append(task, plan.option[task], plan.hint(task));
  }
  const Timetable straight(problem(), plan);
  EXPECT_EQ(places(timetable), places(straight));
  EXPECT_TRUE(agrees(timetable.terms(), straight.terms()));
}

TEST_P(TimetableTest, APlanCarriedToItsOwnProblemEndsNothingLater) {
  const Plan plan = search(problem(), {.budget = {100}}).best();
  const Timetable before(problem(), plan);
  const Timetable after(
      problem(),
      carry(problem(), positions_from(*job.keyed, keyed_plan_of(*job.keyed, plan), job.carried), Entry::kLast));
  for (int task = 0; task < problem().size(); ++task) EXPECT_LE(after.slot(task).to, before.slot(task).to) << task;
}

INSTANTIATE_TEST_SUITE_P(Seeds, TimetableTest, testing::Range(0, 24));

}  // namespace
}  // namespace batsched

#include "scheduler/search/walks/tabu_walk.h"
#include "scheduler/timing/timetable.h"
#include "tests/scheduler/problem_fixture.h"

namespace batsched {
namespace {

using TabuWalkTest = ProblemFixture;

TEST_P(TabuWalkTest, ItsTimesAreTheTimetables) {
  Problem always_open = problem();
  for (Workplace& machine : always_open.machines) machine.calendar.reset();
  const Scale scale(always_open);
  Graph graph(always_open);
  TabuWalk walk(graph, scale, random);
  Plan plan = any_plan();
  const Budget unlimited;
  for (int count = 0; count < 5; ++count) {
    WalkBudget budget(unlimited, 0, 40, 1);
    walk.walk(plan, budget, 0);
    graph.store(plan);
    const Timetable timetable(always_open, plan);
    for (int task = 0; task < graph.size(); ++task)
      ASSERT_EQ((Interval{graph[task].start, graph[task].end}), timetable.slot(task));
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, TabuWalkTest, testing::Range(0, 12));

}  // namespace
}  // namespace batsched

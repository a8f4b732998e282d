#include "scheduler/search/walks/energy.h"
#include "scheduler/timing/timetable.h"
#include "tests/scheduler/graph_fixture.h"

namespace batsched {
namespace {

class EnergyTest : public GraphFixture {
 protected:
  static constexpr Objective kObjective{.tardiness = 1, .completion = 0.25, .busy = 0.5, .moves = 1};

  EnergyTest() { energy.reset(kObjective); }

  void change_any() {
    if (!relocate_any()) return graph.undo();
    energy.try_change(random.uniform(0, 5) * scale.duration);
  }

  Scale scale{problem()};
  Energy energy{graph, scale};
};

TEST_P(EnergyTest, ItsTimesAreTheTimetablesAfterEveryChange) {
  for (int count = 0; count < 300; ++count) {
    change_any();
    const Timetable timetable(problem(), stored());
    for (int task = 0; task < graph.size(); ++task)
      ASSERT_EQ((Interval{graph[task].start, graph[task].end}), timetable.slot(task));
    ASSERT_TRUE(agrees(energy.terms(), timetable.terms()));
  }
}

TEST_P(EnergyTest, ItsDelayCostsAndMovesAreThoseOfAFreshStart) {
  for (int count = 0; count < 300; ++count) change_any();
  energy.update_delay_costs();
  Graph copy = graph;
  Energy fresh(copy, scale);
  fresh.reset(kObjective);
  for (int task = 0; task < graph.size(); ++task) EXPECT_NEAR(energy.delay_cost(task), fresh.delay_cost(task), 1e-6);
  EXPECT_EQ(energy.terms().moves, fresh.terms().moves);
}

INSTANTIATE_TEST_SUITE_P(Seeds, EnergyTest, testing::Range(0, 24));

}  // namespace
}  // namespace batsched

#include "scheduler/search/walks/energy.h"
#include "scheduler/timing/timetable.h"
#include "tests/scheduler/graph_fixture.h"

namespace batsched {
namespace {

class EnergyTest : public GraphFixture {
 protected:
  static constexpr Aim kAim{.tardiness = 1, .completion = 0.25, .busy = 0.5, .moves = 1};

  EnergyTest() { energy.reset(kAim); }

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
    ASSERT_TRUE(agrees(energy.tally(), timetable.tally()));
  }
}

TEST_P(EnergyTest, ItsPullsAndMovesAreThoseOfAFreshStart) {
  for (int count = 0; count < 300; ++count) change_any();
  energy.feel_pulls();
  Graph copy = graph;
  Energy fresh(copy, scale);
  fresh.reset(kAim);
  for (int task = 0; task < graph.size(); ++task) EXPECT_NEAR(energy.pull(task), fresh.pull(task), 1e-6);
  EXPECT_EQ(energy.tally().moves, fresh.tally().moves);
}

INSTANTIATE_TEST_SUITE_P(Seeds, EnergyTest, testing::Range(0, 24));

}  // namespace
}  // namespace batsched

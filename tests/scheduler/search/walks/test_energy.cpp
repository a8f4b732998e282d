#include "scheduler/search/walks/energy.h"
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

TEST_P(EnergyTest, ItsTimesAreThoseOfAFullTimingAfterEveryChange) {
  for (int count = 0; count < 300; ++count) {
    change_any();
    Graph fresh = graph;
    fresh.time_all();
    for (int node = 0; node < graph.timed(); ++node)
      ASSERT_EQ(std::pair(graph[node].start, graph[node].end), std::pair(fresh[node].start, fresh[node].end)) << node;
    ASSERT_TRUE(agrees(energy.terms(), fresh.terms()));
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

INSTANTIATE_TEST_SUITE_P(Seeds, EnergyTest, testing::Range(0, 72));

}  // namespace
}  // namespace batsched

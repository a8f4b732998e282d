#include "scheduler/timing/timetable.h"
#include "tests/scheduler/graph_fixture.h"

namespace batsched {
namespace {

class GraphTest : public GraphFixture {
 protected:
  bool move_any() {
    const bool moved = relocate_any();
    moved ? graph.keep() : graph.undo();
    graph.time_all();
    return moved;
  }
};

TEST_P(GraphTest, ItsSequenceStaysTopological) {
  int kept = 0;
  for (int count = 0; count < 300; ++count) {
    kept += move_any() ? 1 : 0;
    for (int node = 0; node < graph.timed(); ++node) {
      ASSERT_EQ(graph.sequence()[graph.rank(node)], node);
      graph.for_each_input(node, [&](int input, Time /*from*/) { ASSERT_LT(graph.rank(input), graph.rank(node)); });
    }
  }
  EXPECT_GT(kept, 0);
}

TEST_P(GraphTest, UndoRestoresThePlan) {
  const Plan before = stored();
  for (int count = 0; count < 100; ++count) {
    if (relocate_any()) relocate_any();
    graph.undo();
    graph.time_all();
    const Plan after = stored();
    ASSERT_EQ(after.sequence, before.sequence);
    ASSERT_EQ(after.option, before.option);
    ASSERT_EQ(after.hints, before.hints);
  }
}

TEST_P(GraphTest, APlanThatIsLoadedEndsNothingLater) {
  const Timetable timetable(problem(), first_plan);
  for (int task = 0; task < graph.size(); ++task) EXPECT_LE(graph[task].end, timetable.slot(task).to) << task;
}

TEST_P(GraphTest, APlanThatIsStoredEndsNothingLater) {
  for (int count = 0; count < 100; ++count) {
    if (!move_any()) continue;
    Plan plan = stored();
    evaluate_stored(problem(), plan);
    const Timetable timetable(problem(), plan);
    for (int task = 0; task < graph.size(); ++task) {
      if (graph[task].end < problem().crews.horizon) {
        ASSERT_LE(timetable.slot(task).to, graph[task].end) << task << " after move " << count;
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, GraphTest, testing::Range(12, 96));

}  // namespace
}  // namespace batsched

#include "tests/scheduler/graph_fixture.h"

namespace batsched {
namespace {

using GraphTest = GraphFixture;

TEST_P(GraphTest, ItsSequenceStaysTopological) {
  int kept = 0;
  for (int count = 0; count < 300; ++count) {
    relocate_any() ? (graph.keep(), ++kept) : (graph.undo(), kept);
    for (int task = 0; task < graph.size(); ++task) {
      ASSERT_EQ(graph.sequence()[graph.rank(task)], task);
      for (const int before : graph[task].prev) ASSERT_LT(graph.rank(before), graph.rank(task));
      for (const Arc& arc : problem().tasks[task].before) ASSERT_LT(graph.rank(arc.task), graph.rank(task));
    }
  }
  EXPECT_GT(kept, 10);
}

TEST_P(GraphTest, UndoRestoresThePlan) {
  const Plan before = stored();
  for (int count = 0; count < 100; ++count) {
    if (relocate_any()) relocate_any();
    graph.undo();
    ASSERT_EQ(stored().sequence, before.sequence);
    ASSERT_EQ(stored().option, before.option);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, GraphTest, testing::Range(0, 12));

}  // namespace
}  // namespace batsched

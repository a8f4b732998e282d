#pragma once

#include "scheduler/search/walks/graph.h"
#include "tests/scheduler/problem_fixture.h"

namespace batsched {

class GraphFixture : public ProblemFixture {
 protected:
  GraphFixture() { graph.load(any_plan()); }

  /// Puts any free task anywhere on any of its machines. False if that closes a cycle.
  bool relocate_any() {
    const int task = random.below(problem().size());
    if (graph[task].frozen) return false;
    const int option = random.below(problem().tasks[task].options.size());
    const Option& target = problem().tasks[task].options[option];
    std::vector<int> places = graph.line(target.machine);
    std::erase(places, task);
    places.push_back(graph.head_of(target.machine));
    return graph.relocate(
        {task, option, {problem().queues(target) ? random.pick(places) : graph.none(), graph[task].prev[kWorkpiece]}});
  }

  Plan stored() const {
    Plan plan;
    graph.store(plan);
    return plan;
  }

  Graph graph{problem()};
};

}  // namespace batsched

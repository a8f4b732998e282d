#pragma once

#include "scheduler/search/walks/staffing.h"
#include "tests/scheduler/problem_fixture.h"

namespace batsched {

/// From seed 24 on, the shop has people, tools, benches, ovens and transfers.
class GraphFixture : public ProblemFixture, LanePrices {
 protected:
  GraphFixture() : ProblemFixture(GetParam() < 24 ? 0 : 4) {
    graph.load(first_plan);
    graph.time_all();
  }

  /// Puts any free task anywhere on any of its machines, and on any lanes. False if that is impossible.
  bool relocate_any() {
    const int task = random.below(problem().size());
    if (graph[task].frozen) return false;
    const int option = random.below(problem().tasks[task].options.size());
    const Option& target = problem().tasks[task].options[option];
    std::vector<int> places = graph.line(target.machine);
    std::erase(places, task);
    places.push_back(graph.head_of(target.machine));
    const int behind = problem().queues(target) ? random.pick(places) : graph.none();
    const bool joins = graph.is_task(behind) && problem().machines[target.machine].batch > 0 &&
                       graph.leader(task) != behind && graph.fits_batch(task, behind);
    return graph.relocate({task, option, {behind, graph[task].prev[kWorkpiece]}, joins}) && staffing.complete();
  }

  Plan stored() const {
    Plan plan;
    graph.store(plan);
    return plan;
  }

  Plan first_plan = any_plan();
  Graph graph{problem()};
  Staffing staffing{graph, random, *this};

 private:
  double price(const LanePlace& /*place*/) override { return random.uniform(); }
};

}  // namespace batsched

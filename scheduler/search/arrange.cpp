#include "scheduler/search/arrange.h"

namespace batsched {

void arrange(const Problem& problem, std::vector<double> key, Plan& plan) {
  for (int task = 0; task < problem.size(); ++task) {
    for (const Arc& arc : problem.tasks[task].before) key[task] = std::max(key[task], key[arc.task]);
  }
  std::stable_sort(plan.sequence.begin() + std::ssize(problem.frozen), plan.sequence.end(),
                   [&](int a, int b) { return key[a] < key[b]; });
  evaluate(problem, plan);
}

}  // namespace batsched

#include "scheduler/timing/problem.h"

namespace batsched {
namespace {

/// The mean of the weights as they were given, with outliers cut down. Heat and the price of a move follow it, so one
/// order of huge weight must not make all others too light to be worth a move.
double usual_weight(const std::vector<Job>& jobs) {
  constexpr double kMostTimesTheMedian = 10;
  std::vector<double> weights;
  for (const Job& job : jobs) {
    if (job.weight > 0) weights.push_back(job.weight / job.ageing);
  }
  if (weights.empty()) return 1;
  const auto median = weights.begin() + (std::ssize(weights) - 1) / 2;
  std::nth_element(weights.begin(), median, weights.end());
  double sum = 0;
  for (const double weight : weights) sum += std::min(weight, kMostTimesTheMedian * *median);
  return sum / static_cast<double>(jobs.size());
}

}  // namespace

std::uint64_t Problem::crew_of(int task, int option, const LaneChoice& lanes) const {
  const std::span<const Requirement> needs = requirements(task, option);
  std::uint64_t crew = 0;
  for (std::size_t index = 0; index < needs.size(); ++index) {
    const int lane = lanes[index];
    if (lane != kNone && needs[index].during != During::kSetup && crews.lanes[lane].resource != kNone)
      crew = crew * limits::kUnits + crews.lanes[lane].resource + 1;
  }
  return crew;
}

Time shortest_time(const Task& task) {
  Time shortest = kNever;
  for (const Option& option : task.options) shortest = std::min(shortest, option.duration);
  return shortest;
}

Scale::Scale(const Problem& problem) {
  double total_time = 0;
  std::size_t total_options = 0;
  for (const Task& task : problem.tasks) {
    total_time += static_cast<double>(shortest_time(task));
    total_options += task.options.size();
    has_setups |= task.setup_state.own_setup > 0;
    has_deadlines |= task.pinned_start != kNever;
    has_homes |= task.home_machine != kNone && problem.move_price > 0;
  }
  for (int task = 0; task < problem.size(); ++task)
    requirements += static_cast<double>(problem.requirements(task, 0).size());
  requirements /= std::max(1, problem.size());
  for (const Job& job : problem.jobs) has_deadlines |= job.due != kNever || job.promise != kNever;
  for (const Workplace& machine : problem.machines)
    has_setups |= machine.default_setup > 0 || machine.setups.longest() > 0;
  if (total_time > 0) duration = total_time / problem.size();
  if (total_options > 0) options = static_cast<double>(total_options) / problem.size();
  weight = usual_weight(problem.jobs);
}

}  // namespace batsched

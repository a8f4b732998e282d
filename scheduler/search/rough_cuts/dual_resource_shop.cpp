#include "scheduler/search/rough_cuts/dual_resource_shop.h"

#include <map>

#include "scheduler/search/arrange.h"
#include "scheduler/search/lower_bound.h"

namespace batsched {
namespace {

constexpr std::size_t kMostAssignmentsOfAnOption = 32;

std::size_t in_fours(std::size_t count) { return (count + 3) / 4 * 4; }

/// The first two of those for its work, by their index.
std::vector<int> kept_requirements(const Problem& problem, int task, int option) {
  std::vector<int> kept;
  const std::span<const Requirement> requirements = problem.requirements(task, option);
  for (int index = 0; index < std::ssize(requirements) && problem.tasks[task].options[option].duration > 0; ++index) {
    const auto shares_lanes = [&](int other) {
      const std::vector<int>& lanes = problem.crews.pools[requirements[other].pool].lanes;
      return std::ranges::find_first_of(lanes, problem.crews.pools[requirements[index].pool].lanes) != lanes.end();
    };
    if (kept.size() < 2 && requirements[index].during != During::kSetup && std::ranges::none_of(kept, shares_lanes))
      kept.push_back(index);
  }
  return kept;
}

}  // namespace

bool DualResourceShop::can_hold(const Problem& problem) {
  std::map<int, std::size_t> kinds;
  for (const Lane& lane : problem.crews.lanes) ++kinds[lane.kind];
  std::size_t size = problem.jobs.size() + problem.machines.size();
  for (const auto& [kind, lanes] : kinds) size = lanes == 1 ? size + 1 : in_fours(size) + in_fours(lanes);
  return in_fours(size) < kLongestRow;
}

DualResourceShop::DualResourceShop(const Problem& problem)
    : problem_(&problem), grain_(time_grain(problem)), first_assignment_{0}, group_of_(problem.crews.lanes.size()) {
  lay_out_row();
  for (int task = 0; task < problem.size(); ++task) {
    for (int option = 0; option < std::ssize(problem.tasks[task].options); ++option) add_assignments(task, option);
    std::stable_sort(assignments_.begin() + static_cast<std::ptrdiff_t>(first_assignment_.back()), assignments_.end(),
                     [](const Assignment& a, const Assignment& b) { return a.duration < b.duration; });
    first_assignment_.push_back(assignments_.size());
  }
}

void DualResourceShop::lay_out_row() {
  const std::vector<Lane>& lanes = problem_->crews.lanes;
  std::vector<Tick> row(problem_->jobs.size());
  const auto fill_up = [&](Tick filler) { row.resize(in_fours(row.size()), filler); };
  for (const Workplace& machine : problem_->machines) row.push_back(ticks(static_cast<double>(machine.ready)));
  std::map<int, std::vector<int>> kinds;
  for (int lane = 0; lane < std::ssize(lanes); ++lane) kinds[lanes[lane].kind].push_back(lane);
  for (auto& [kind, alike] : kinds) {
    std::stable_sort(alike.begin(), alike.end(), [&](int a, int b) { return lanes[a].free_from < lanes[b].free_from; });
    if (alike.size() > 1) fill_up(0);
    const Group group{static_cast<std::uint8_t>(row.size()), static_cast<std::uint8_t>(alike.size())};
    lane_at_.resize(row.size(), kNone);
    for (const int lane : alike) {
      group_of_[lane] = group;
      lane_at_.push_back(lane);
      row.push_back(ticks(static_cast<double>(lanes[lane].free_from)));
    }
    if (alike.size() == 1) continue;
    fill_up(kFiller);
    wide_groups_.push_back(group);
  }
  fill_up(0);
  row_size_ = row.size();
  std::copy(row.begin(), row.end(), first_row_.begin());
  std::transform(row.begin(), row.end(), last_row_.begin(), [](Tick tick) { return tick == kFiller ? tick : 0; });
}

void DualResourceShop::add_assignments(int task, int option) {
  const Task& spec = problem_->tasks[task];
  const Option& choice = spec.options[option];
  const std::size_t first = assignments_.size();
  assignments_.push_back({.duration = ticks(static_cast<double>(choice.duration)),
                          .job = static_cast<std::uint8_t>(spec.job),
                          .machine = static_cast<std::uint8_t>(
                              problem_->queues(choice) ? problem_->jobs.size() + choice.machine : spec.job),
                          .groups = {},
                          .option = static_cast<std::int16_t>(option),
                          .task = task});
  std::size_t taken = 0;
  for (const int requirement : kept_requirements(*problem_, task, option)) {
    const std::vector<Assignment> partial(assignments_.begin() + static_cast<std::ptrdiff_t>(first),
                                          assignments_.end());
    assignments_.resize(first);
    for (const int lane : problem_->crews.pools[problem_->requirements(task, option)[requirement].pool].lanes) {
      if (lane_at_[group_of_[lane].first] != lane || assignments_.size() - first >= kMostAssignmentsOfAnOption)
        continue;
      for (Assignment assignment : partial) {
        assignment.groups[taken] = group_of_[lane];
        assignments_.push_back(assignment);
      }
    }
    ++taken;
  }
}

void DualResourceShop::mirror(const Row& row, Tick* mirrored) const {
  std::transform(&row[0], &row[row_size_], mirrored, [](Tick tick) { return tick == kFiller ? -tick : tick; });
  for (const Group group : wide_groups_) std::reverse(mirrored + group.first, mirrored + group.first + group.size);
}

const DualResourceShop::Assignment& DualResourceShop::assignment_of(int task, int option,
                                                                    const LaneChoice& lanes) const {
  const std::span<const Assignment> assignments = assignments_of(task);
  const std::vector<int> kept = kept_requirements(*problem_, task, option);
  const auto likeness = [&](const Assignment& assignment) {
    int same = 0;
    for (std::size_t taken = 0; taken < kept.size(); ++taken)
      same += lanes[kept[taken]] != kNone && assignment.groups[taken] == group_of_[lanes[kept[taken]]] ? 1 : 0;
    return std::pair(assignment.option == option, same);
  };
  return *std::ranges::max_element(assignments, {}, likeness);
}

Plan DualResourceShop::plan_of(std::span<const Assignment> assignments, std::span<const Tick> starts, Plan plan) const {
  std::vector<double> key(assignments.size());
  Row free = first_row_;
  for (const Assignment& assignment : assignments) {
    key[assignment.task] = static_cast<double>(&assignment - assignments.data());
    if (problem_->tasks[assignment.task].frozen) continue;
    plan.option[assignment.task] = assignment.option;
    if (plan.hints.empty()) continue;
    plan.hints[assignment.task] = kNoHint;
    std::size_t taken = 0;
    for (const int requirement : kept_requirements(*problem_, assignment.task, assignment.option)) {
      const Group group = assignment.groups[taken++];
      Tick* lane = std::min_element(&free[group.first], &free[group.first + group.size]);
      *lane = starts[assignment.task] + assignment.duration;
      plan.hints[assignment.task].lanes[requirement] = static_cast<std::int16_t>(lane_at_[lane - free.data()]);
    }
  }
  arrange(*problem_, std::move(key), plan);
  return plan;
}

}  // namespace batsched

#include "scheduler/search/walks/dual_resource_shop.h"

#include <map>

#include "scheduler/search/lower_bound.h"

namespace batsched {
namespace {

constexpr std::size_t kMostAssignmentsOfATask = 1000;

bool only_waits_for_others(const Problem& problem) {
  const Scale scale(problem);
  const auto is_simple = [](const Task& task) {
    return task.release == 0 && task.wait_after == 0 && task.last_pieces == 0 && !task.claims_lanes &&
           std::all_of(task.before.begin(), task.before.end(),
                       [](const Arc& arc) { return !arc.transfer && arc.lag == 0; });
  };
  return !scale.has_deadlines && !scale.has_calendars && !scale.has_setups && !scale.has_homes &&
         problem.frozen.empty() && std::all_of(problem.tasks.begin(), problem.tasks.end(), is_simple) &&
         std::none_of(problem.jobs.begin(), problem.jobs.end(), [](const Job& job) { return job.parallel; }) &&
         std::none_of(problem.machines.begin(), problem.machines.end(),
                      [](const Workplace& machine) { return machine.batch > 0; });
}

}  // namespace

std::optional<DualResourceShop> DualResourceShop::of(const Problem& problem) {
  if (!problem.crewed || !only_waits_for_others(problem)) return {};
  DualResourceShop shop(problem);
  if (!shop.lay_out_row()) return {};
  for (int task = 0; task < problem.size(); ++task) {
    for (int option = 0; option < std::ssize(problem.tasks[task].options); ++option) {
      if (!shop.add_assignments(task, option)) return {};
    }
    std::stable_sort(shop.assignments_.begin() + static_cast<std::ptrdiff_t>(shop.first_assignment_.back()),
                     shop.assignments_.end(),
                     [](const Assignment& a, const Assignment& b) { return a.duration < b.duration; });
    shop.first_assignment_.push_back(shop.assignments_.size());
  }
  return shop;
}

DualResourceShop::DualResourceShop(const Problem& problem)
    : problem_(&problem), grain_(time_grain(problem)), first_assignment_{0}, group_of_(problem.crews.lanes.size()) {}

bool DualResourceShop::lay_out_row() {
  const std::vector<Lane>& lanes = problem_->crews.lanes;
  std::vector<Tick> row(problem_->jobs.size());
  const auto fill_up = [&](Tick filler) { row.resize((row.size() + 3) / 4 * 4, filler); };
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
  if (row.size() >= kLongestRow) return false;
  row_size_ = row.size();
  std::copy(row.begin(), row.end(), first_row_.begin());
  std::transform(row.begin(), row.end(), last_row_.begin(), [](Tick tick) { return tick == kFiller ? tick : 0; });
  return true;
}

bool DualResourceShop::add_assignments(int task, int option) {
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
  for (const Requirement& requirement : problem_->requirements(task, option)) {
    if (requirement.during == During::kSetup || choice.duration == 0) continue;
    if (taken == assignments_[first].groups.size()) return false;
    const std::vector<Assignment> partial(assignments_.begin() + static_cast<std::ptrdiff_t>(first),
                                          assignments_.end());
    assignments_.resize(first);
    for (const int lane : problem_->crews.pools[requirement.pool].lanes) {
      if (lane_at_[group_of_[lane].first] != lane) continue;
      for (Assignment assignment : partial) {
        if (assignment.groups[0] == group_of_[lane]) return false;
        assignment.groups[taken] = group_of_[lane];
        assignments_.push_back(assignment);
      }
    }
    ++taken;
  }
  return assignments_.size() - first_assignment_.back() <= kMostAssignmentsOfATask;
}

void DualResourceShop::mirror(const Row& row, Tick* mirrored) const {
  std::transform(&row[0], &row[row_size_], mirrored, [](Tick tick) { return tick == kFiller ? -tick : tick; });
  for (const Group group : wide_groups_) std::reverse(mirrored + group.first, mirrored + group.first + group.size);
}

const DualResourceShop::Assignment& DualResourceShop::assignment_of(int task, int option,
                                                                    const LaneChoice& lanes) const {
  const std::span<const Assignment> assignments = assignments_of(task);
  const auto is_it = [&](const Assignment& assignment) {
    std::size_t taken = 0;
    for (const int lane : lanes) {
      if (lane != kNone && assignment.duration > 0 && assignment.groups[taken++] != group_of_[lane]) return false;
    }
    return true;
  };
  return *std::find_if(assignments.begin(), assignments.end(),
                       [&](const Assignment& assignment) { return assignment.option == option && is_it(assignment); });
}

Plan DualResourceShop::plan_of(std::span<const Assignment> assignments, std::span<const Tick> starts) const {
  Plan plan;
  plan.option.resize(assignments.size());
  plan.hints.resize(assignments.size());
  Row free = first_row_;
  for (const Assignment& assignment : assignments) {
    plan.sequence.push_back(assignment.task);
    plan.option[assignment.task] = assignment.option;
    const std::span<const Requirement> requirements = problem_->requirements(assignment.task, assignment.option);
    for (std::size_t requirement = 0, taken = 0; requirement < requirements.size() && assignment.duration > 0;
         ++requirement) {
      if (requirements[requirement].during == During::kSetup) continue;
      const Group group = assignment.groups[taken++];
      Tick* lane = std::min_element(&free[group.first], &free[group.first + group.size]);
      *lane = starts[assignment.task] + assignment.duration;
      plan.hints[assignment.task].lanes[requirement] = static_cast<std::int16_t>(lane_at_[lane - free.data()]);
    }
  }
  evaluate(*problem_, plan);
  return plan;
}

}  // namespace batsched

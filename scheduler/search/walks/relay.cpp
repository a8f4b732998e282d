#include "scheduler/search/walks/relay.h"

#include <map>

#include "scheduler/search/lower_bound.h"

namespace batsched {
namespace {

constexpr std::size_t kMostLegsOfATask = 1000;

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

std::optional<Relay> Relay::of(const Problem& problem) {
  if (!problem.crewed || !only_waits_for_others(problem)) return {};
  Relay relay(problem);
  if (!relay.lay_out_row()) return {};
  for (int task = 0; task < problem.size(); ++task) {
    for (int option = 0; option < std::ssize(problem.tasks[task].options); ++option) {
      if (!relay.add_legs(task, option)) return {};
    }
    std::stable_sort(relay.legs_.begin() + static_cast<std::ptrdiff_t>(relay.first_leg_.back()), relay.legs_.end(),
                     [](const Leg& a, const Leg& b) { return a.duration < b.duration; });
    relay.first_leg_.push_back(relay.legs_.size());
  }
  return relay;
}

Relay::Relay(const Problem& problem)
    : problem_(&problem), grain_(time_grain(problem)), first_leg_{0}, bank_of_(problem.crews.lanes.size()) {}

bool Relay::lay_out_row() {
  const std::vector<Lane>& lanes = problem_->crews.lanes;
  std::vector<Tick> row(problem_->jobs.size());
  const auto fill_up = [&](Tick filler) { row.resize((row.size() + 3) / 4 * 4, filler); };
  for (const Workplace& machine : problem_->machines) row.push_back(ticks(static_cast<double>(machine.ready)));
  std::map<int, std::vector<int>> kinds;
  for (int lane = 0; lane < std::ssize(lanes); ++lane) kinds[lanes[lane].kind].push_back(lane);
  for (auto& [kind, alike] : kinds) {
    std::stable_sort(alike.begin(), alike.end(), [&](int a, int b) { return lanes[a].free_from < lanes[b].free_from; });
    if (alike.size() > 1) fill_up(0);
    const Bank bank{static_cast<std::uint8_t>(row.size()), static_cast<std::uint8_t>(alike.size())};
    lane_at_.resize(row.size(), kNone);
    for (const int lane : alike) {
      bank_of_[lane] = bank;
      lane_at_.push_back(lane);
      row.push_back(ticks(static_cast<double>(lanes[lane].free_from)));
    }
    if (alike.size() == 1) continue;
    fill_up(kFiller);
    wide_banks_.push_back(bank);
  }
  fill_up(0);
  if (row.size() >= kLongestRow) return false;
  row_size_ = row.size();
  std::copy(row.begin(), row.end(), first_row_.begin());
  std::transform(row.begin(), row.end(), last_row_.begin(), [](Tick tick) { return tick == kFiller ? tick : 0; });
  return true;
}

bool Relay::add_legs(int task, int option) {
  const Task& spec = problem_->tasks[task];
  const Option& choice = spec.options[option];
  const std::size_t first = legs_.size();
  legs_.push_back({.duration = ticks(static_cast<double>(choice.duration)),
                   .job = static_cast<std::uint8_t>(spec.job),
                   .machine = static_cast<std::uint8_t>(
                       problem_->queues(choice) ? problem_->jobs.size() + choice.machine : spec.job),
                   .banks = {},
                   .option = static_cast<std::int16_t>(option),
                   .task = task});
  std::size_t hand = 0;
  for (const Want& want : problem_->wants(task, option)) {
    if (want.during == During::kSetup || choice.duration == 0) continue;
    if (hand == legs_[first].banks.size()) return false;
    const std::vector<Leg> partial(legs_.begin() + static_cast<std::ptrdiff_t>(first), legs_.end());
    legs_.resize(first);
    for (const int lane : problem_->crews.pools[want.pool].lanes) {
      if (lane_at_[bank_of_[lane].first] != lane) continue;
      for (Leg leg : partial) {
        if (leg.banks[0] == bank_of_[lane]) return false;
        leg.banks[hand] = bank_of_[lane];
        legs_.push_back(leg);
      }
    }
    ++hand;
  }
  return legs_.size() - first_leg_.back() <= kMostLegsOfATask;
}

void Relay::mirror(const Row& row, Tick* mirrored) const {
  std::transform(&row[0], &row[row_size_], mirrored, [](Tick tick) { return tick == kFiller ? -tick : tick; });
  for (const Bank bank : wide_banks_) std::reverse(mirrored + bank.first, mirrored + bank.first + bank.size);
}

const Relay::Leg& Relay::leg_of(int task, int option, const LaneChoice& lanes) const {
  const std::span<const Leg> legs = legs_of(task);
  const auto is_it = [&](const Leg& leg) {
    std::size_t hand = 0;
    for (const int lane : lanes) {
      if (lane != kNone && leg.duration > 0 && leg.banks[hand++] != bank_of_[lane]) return false;
    }
    return true;
  };
  return *std::find_if(legs.begin(), legs.end(), [&](const Leg& leg) { return leg.option == option && is_it(leg); });
}

Plan Relay::plan_of(std::span<const Leg> legs, std::span<const Tick> starts) const {
  Plan plan;
  plan.option.resize(legs.size());
  plan.wishes.resize(legs.size());
  Row free = first_row_;
  for (const Leg& leg : legs) {
    plan.sequence.push_back(leg.task);
    plan.option[leg.task] = leg.option;
    const std::span<const Want> wants = problem_->wants(leg.task, leg.option);
    for (std::size_t want = 0, hand = 0; want < wants.size() && leg.duration > 0; ++want) {
      if (wants[want].during == During::kSetup) continue;
      const Bank bank = leg.banks[hand++];
      Tick* lane = std::min_element(&free[bank.first], &free[bank.first + bank.size]);
      *lane = starts[leg.task] + leg.duration;
      plan.wishes[leg.task].lanes[want] = static_cast<std::int16_t>(lane_at_[lane - free.data()]);
    }
  }
  evaluate(*problem_, plan);
  return plan;
}

}  // namespace batsched

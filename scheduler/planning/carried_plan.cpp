#include "scheduler/planning/carried_plan.h"

#include "scheduler/compile/checked_schedule.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/rows_by_key.h"
#include "scheduler/planning/carry.h"
#include "scheduler/search/dispatch_rule.h"
#include "scheduler/timing/timetable.h"

namespace batsched {
namespace {

constexpr Time kShortestHorizon = 28 * kDay;
/// From so many tasks on, a first plan is made only by the dispatch rule, which is the likeliest to be best.
constexpr int kLargeFirstPlan = 5000;

/// Freezes the flagged tasks, all that goes before them on a machine, a workpiece or a lane, and their whole batches.
void freeze_with_forerunners(Problem& problem, const Plan& plan, const Timetable& timetable, std::vector<bool> frozen) {
  for (bool grown = true; std::exchange(grown, false);) {
    std::vector<bool> on_workpiece(problem.jobs.size());
    std::vector<bool> on_lane(problem.crews.lanes.size());
    for (auto id = plan.sequence.rbegin(); id != plan.sequence.rend(); ++id) {
      const Task& task = problem.tasks[*id];
      const Timetable::Booking& booking = timetable.booking(*id);
      const std::span lanes(booking.lanes.data(), problem.requirements(*id, booking.option).size());
      frozen[*id] = frozen[*id] || on_workpiece[task.job] ||
                    std::any_of(lanes.begin(), lanes.end(), [&](int lane) { return lane != kNone && on_lane[lane]; });
      if (!frozen[*id]) continue;
      if (booking.previous != kNone) frozen[booking.previous] = true;
      if (!problem.jobs[task.job].parallel) on_workpiece[task.job] = true;
      for (const Arc& arc : task.before) frozen[arc.task] = true;
      for (const int lane : lanes) {
        if (lane != kNone) on_lane[lane] = true;
      }
    }
    for (const int id : plan.sequence) {
      if (timetable.booking(id).joined && frozen[timetable.booking(id).previous] && !frozen[id])
        grown = frozen[id] = true;
    }
  }
  problem.frozen.clear();
  for (const int id : plan.sequence) {
    problem.tasks[id].frozen = frozen[id];
    if (frozen[id]) problem.frozen.push_back({id, plan.option[id]});
  }
  problem.frozen_hints.assign(problem.crewed && !problem.frozen.empty() ? problem.size() : 0, kNoHint);
  if (!problem.crewed) return;
  for (const Placement& placement : problem.frozen)
    problem.frozen_hints[placement.task] = timetable.hint_of(placement.task);
}

Plan best_carried(const Problem& problem, const std::vector<Position>& positions) {
  const auto is_new = [](const Position& position) { return position.start == kNever; };
  const bool all_new = std::all_of(positions.begin(), positions.end(), is_new);
  if (std::none_of(positions.begin(), positions.end(), is_new)) return carry(problem, positions, Entry::kLast);
  const Scale scale(problem);
  const auto by_rule = [&] {
    Random random(0);
    return dispatch(problem, scale, {}, random);
  };
  if (all_new && problem.size() >= kLargeFirstPlan) return by_rule();
  Plan best = carry(problem, positions, Entry::kLast);
  // Foresight only chooses among the least late.
  const auto rank = [&](const Plan& plan) {
    const double tardiness = problem.busy_price > 0 ? Timetable(problem, plan).terms().tardiness : 0;
    return std::tuple(plan.cost.pin_delay, tardiness, plan.cost);
  };
  const auto keep_better = [&](Plan plan) {
    if (rank(plan) < rank(best)) best = std::move(plan);
  };
  if (scale.has_deadlines) keep_better(carry(problem, positions, Entry::kInTime));
  keep_better(carry(problem, positions, Entry::kAtOnce));
  if (all_new) keep_better(by_rule());
  return best;
}

}  // namespace

/// Calendars are laid out only as far as the plan needs, with room for the search to try longer ones.
CarriedPlan::CarriedPlan(const Plant& plant, Moment now, const Schedule& schedule, const Policy& policy,
                         const Scope& scope, Time lag)
    : policy_(policy) {
  for (Time horizon = std::max(kShortestHorizon, 3 * schedule.makespan);; horizon *= 4) {
    horizon = std::min(horizon, limits::kHorizon);
    snapshot = {};  // So that two are never held at once.
    snapshot = take_snapshot(plant, now, horizon, policy, scope);
    deferral_ = Deferral(snapshot, scope.fragment == nullptr ? policy.early : 0);
    const double even_load = Scale(problem()).duration * problem().size() /
                             static_cast<double>(std::max<std::size_t>(1, problem().machines.size()));
    if (horizon < limits::kHorizon && (3 * even_load > static_cast<double>(horizon) || 2 * deferral_.reach() > horizon))
      continue;
    find_rows(schedule);
    if (!scope.placed_last.empty()) forget_rows_of(scope.placed_last);
    plan = deferral_.carry(problem(), positions(schedule.now, lag), [&](const std::vector<Position>& positions) {
      return scope.fragment != nullptr ? carry(problem(), positions, Entry::kLast) : best_carried(problem(), positions);
    });
    if (horizon == limits::kHorizon || 2 * plan.cost.makespan <= static_cast<double>(horizon) ||
        2 * reach_of(snapshot, plan) <= horizon)
      return;
  }
}

/// Their work is then new, unless it has frozen meanwhile.
void CarriedPlan::forget_rows_of(const std::set<std::string>& orders) {
  for (int task = 0; task < problem().size(); ++task) {
    const Row* row = rows_[task];
    if (row == nullptr || !orders.contains(row->order)) continue;
    const int option = option_for(keyed(), task, fingerprint(row->machine));
    if (option == kNone || !is_in_freeze(task, problem().tasks[task].options[option].machine, row->start - keyed().now))
      rows_[task] = nullptr;
  }
}

CarriedPlan CarriedPlan::with(const std::vector<Position>& positions) const {
  CarriedPlan other = *this;
  if (deferral_.reach() > 0) other.own_problem();
  other.take(positions);
  return other;
}

CarriedPlan CarriedPlan::with_unfrozen(const std::vector<Position>& positions, Time ago) const {
  CarriedPlan other = *this;
  other.own_problem();
  other.freeze(Timetable(other.problem(), plan), ago);
  other.take(positions);
  return other;
}

void CarriedPlan::own_problem() {
  if (snapshot.keyed.use_count() > 1) snapshot.keyed = std::make_shared<KeyedProblem>(keyed());
}

void CarriedPlan::take(const std::vector<Position>& positions) {
  plan = carry(problem(), positions, Entry::kAtOnce);
  deferral_.defer(problem(), plan);
}

void CarriedPlan::find_rows(const Schedule& schedule) {
  const KeyedProblem& keyed = *snapshot.keyed;
  const RowsByKey rows(schedule);
  rows_.clear();
  freeze_ends_.assign(keyed.machine_keys.size(), kNever);
  bool rush = false;
  const Time placing = std::max(policy_.settle, kSecond);
  for (int task = 0; task < keyed.problem.size(); ++task) {
    const Row* row = rows.find(keyed.task_keys[task]);
    const bool planned = row != nullptr && row->state != RowState::kRunning;
    rows_.push_back(planned ? row : nullptr);
    const auto [order, operation] = snapshot.sources[task];
    const Task& spec = keyed.problem.tasks[task];
    // What stands behind a row whose workpiece is overdue must be free to pass it.
    const int option = planned && snapshot.overdue[task] ? option_for(keyed, task, fingerprint(row->machine)) : kNone;
    if (option != kNone && keyed.problem.queues(spec.options[option])) {
      Time& from = freeze_ends_[spec.options[option].machine];
      from = std::min(from, row->start - keyed.now);
    }
    if (planned && std::abs(keyed.now - order->placed_at) >= placing) continue;
    rush |= order->spec.rush && policy_.rush;
    if (spec.pinned_start == kNever) continue;
    if (!planned || row->start != keyed.now + spec.pinned_start) freeze_ends_[spec.options[0].machine] = -kNever;
  }
  if (rush) freeze_ends_.assign(freeze_ends_.size(), -kNever);
}

/// `start` counts from now.
bool CarriedPlan::is_in_freeze(int task, int machine, Time start, Time ago) const {
  const auto [order, operation] = snapshot.sources[task];
  if (order->progress_of(*operation).phase == Phase::kSetup) return true;
  return policy_.freeze > 0 && start + ago < policy_.freeze && !snapshot.overdue[task] &&
         has_settled(task, machine, ago) && rows_[task]->start - snapshot.keyed->now < freeze_ends_[machine];
}

/// A row placed in the future has seen the clock step back.
bool CarriedPlan::has_settled(int task, int machine, Time ago) const {
  const Row* row = rows_[task];
  return row != nullptr && row->machine == snapshot.machines[machine]->spec.id &&
         std::abs(snapshot.keyed->now - row->placed_at) - ago >= policy_.settle;
}

std::vector<Position> CarriedPlan::positions(Moment planned_at, Time lag) const {
  const KeyedProblem& keyed = *snapshot.keyed;
  std::vector<Position> positions(keyed.problem.size());
  std::vector<Time> frozen_until(keyed.machine_keys.size(), -2 * kNever);
  const auto machine_of = [&](int task) { return keyed.problem.tasks[task].options[positions[task].option].machine; };
  for (int task = 0; task < keyed.problem.size(); ++task) {
    Position& position = positions[task];
    const auto [order, operation] = snapshot.sources[task];
    if (const Progress& progress = order->progress_of(*operation); progress.phase == Phase::kSetup) {
      // The latest setup is the one that the machine has now, so it goes first.
      if (rows_[task] != nullptr) position = position_from(keyed, task, *rows_[task]);
      position = {.option = std::max(0, position.option),
                  .start = kLongAgo - progress.setup_start.value_or(kEpoch),
                  .end = 0,
                  .hint = {position.hint.lanes},
                  .batch = position.batch};
    } else if (const Row* row = rows_[task]; row != nullptr) {
      position = position_from(keyed, task, *row, lag);
    }
    const Time pinned_start = keyed.problem.tasks[task].pinned_start;
    if (pinned_start != kNever && (position.option == kNone || order->placed_at > planned_at - kSecond))
      position = {
          .option = std::max(0, position.option), .start = pinned_start - 1, .end = 0, .hint = {position.hint.lanes}};
    if (position.option == kNone || !is_in_freeze(task, machine_of(task), position.start)) continue;
    position.frozen = true;
    if (keyed.problem.queues(keyed.problem.tasks[task].options[position.option])) {
      frozen_until[machine_of(task)] = std::max(frozen_until[machine_of(task)], position.start);
    }
  }
  for (int task = 0; task < keyed.problem.size(); ++task) {
    positions[task].frozen |=
        positions[task].option != kNone && positions[task].start <= frozen_until[machine_of(task)];
    positions[task].yields = snapshot.overdue[task] && !positions[task].frozen;
  }
  return positions;
}

void CarriedPlan::freeze(const Timetable& timetable, Time ago) {
  std::vector<bool> in_freeze(problem().size());
  for (int id = 0; id < problem().size(); ++id) {
    const Time published = rows_[id] != nullptr ? rows_[id]->start - keyed().now : kNever;
    in_freeze[id] = is_in_freeze(id, problem().tasks[id].options[plan.option[id]].machine,
                                 std::min(published, timetable.slot(id).from), ago);
  }
  freeze_with_forerunners(problem(), plan, timetable, std::move(in_freeze));
}

void CarriedPlan::anchor() {
  Problem& problem = this->problem();
  const Timetable timetable(problem, plan);
  bool any_settled = false;
  for (int turn = 0; turn < problem.size(); ++turn) {
    const int id = plan.sequence[turn];
    Task& task = problem.tasks[id];
    const int machine = task.options[plan.option[id]].machine;
    const bool is_settled = has_settled(id, machine);
    any_settled |= is_settled;
    task.home_machine = is_settled ? machine : kNone;
    task.home_turn = turn;
    task.home_crew = timetable.crew_of(id);
  }
  freeze(timetable, 0);
  const Scale scale(problem);
  problem.move_price =
      any_settled ? std::round(policy_.move_cost * problem.move_caution * scale.duration * scale.weight) : 0;
  if (problem.busy_price > 0) problem.tardiness_cap = timetable.terms().tardiness;
  problem.home_penalty = timetable.cost().penalty;
  settle(problem, plan, timetable);
}

std::vector<Position> CarriedPlan::positions_from(const Schedule& schedule) const {
  std::vector<Position> positions = batsched::positions_from(keyed(), {}, plan);
  const RowsByKey rows(schedule);
  for (int task = 0; task < std::ssize(positions); ++task) {
    const Row* row = rows.find(keyed().task_keys[task]);
    if (row == nullptr || row->state == RowState::kRunning) continue;
    if (const Position position = position_from(keyed(), task, *row); position.option != kNone)
      positions[task] = position;
  }
  return positions;
}

int CarriedPlan::job_of(const std::string& order) const {
  const std::vector<Job>& jobs = keyed().problem.jobs;
  const auto job =
      std::ranges::find_if(jobs, [&](const Job& one) { return snapshot.sources[one.first].order->spec.id == order; });
  return job == jobs.end() ? kNone : static_cast<int>(job - jobs.begin());
}

Time CarriedPlan::end_of(int job) const { return Timetable(keyed().problem, plan).job_end(job); }

std::vector<const OrderState*> CarriedPlan::new_orders() const {
  std::vector<const OrderState*> orders;
  for (const Job& job : keyed().problem.jobs) {
    if (std::count(rows_.begin() + job.first, rows_.begin() + job.last, nullptr) > 0)
      orders.push_back(snapshot.sources[job.first].order);
  }
  return orders;
}

int CarriedPlan::missed_pins() const {
  if (plan.cost.pin_delay == 0) return 0;
  const Problem& problem = keyed().problem;
  const Timetable timetable(problem, plan);
  return static_cast<int>(std::ranges::count_if(
      plan.sequence, [&](int task) { return timetable.slot(task).from > problem.tasks[task].pinned_start; }));
}

}  // namespace batsched

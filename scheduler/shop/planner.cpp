#include "scheduler/shop/planner.h"

#include <fmt/format.h>

#include <unordered_map>

#include "scheduler/model/fingerprint.h"
#include "scheduler/model/limits.h"
#include "scheduler/search/dispatch_rule.h"
#include "scheduler/search/moves.h"
#include "scheduler/search/timetable.h"

namespace batsched {
namespace {

constexpr Time kShortestHorizon = 28 * kDay;

std::unordered_map<std::uint64_t, const Row*> rows_by_key(const Schedule& schedule) {
  std::unordered_map<std::uint64_t, const Row*> rows(2 * schedule.rows.size());
  for (const Row& row : schedule.rows) rows[operation_key(row.order, row.operation)] = &row;
  return rows;
}

Plan best_carried(const Problem& problem, const std::vector<Hint>& hints) {
  Plan best = carry(problem, hints, Entry::kLast);
  const auto is_new = [](const Hint& hint) { return hint.start == kNever; };
  if (std::none_of(hints.begin(), hints.end(), is_new)) return best;
  // Foresight only chooses among the least late.
  const auto rank = [&](const Plan& plan) {
    const double tardiness = problem.busy_price > 0 ? Timetable(problem, plan).tally().tardiness : 0;
    return std::tuple(plan.cost.pin_delay, tardiness, plan.cost);
  };
  const auto keep_better = [&](Plan plan) {
    if (rank(plan) < rank(best)) best = std::move(plan);
  };
  const Scale scale(problem);
  if (scale.has_deadlines) keep_better(carry(problem, hints, Entry::kInTime));
  keep_better(carry(problem, hints, Entry::kAtOnce));
  if (std::all_of(hints.begin(), hints.end(), is_new)) {
    Random random(0);
    keep_better(dispatch(problem, scale, {}, random));
  }
  return best;
}

}  // namespace

Planner::Planner(Policy policy, Schedule schedule)
    : policy_(policy), schedule_(std::make_shared<const Schedule>(std::move(schedule))) {}

void Planner::reflect(std::int64_t seq) {
  if (seq == schedule_->last_seq) return;
  auto restated = std::make_shared<Schedule>(*schedule_);
  restated->last_seq = seq;
  schedule_ = std::move(restated);
}

void Planner::repair(const Plant& plant, Moment now, std::string cause) {
  set_aside_.clear();
  revise(plant, now, std::move(cause));
}

std::string Planner::repair_what_can_be(const Plant& plant, Moment now, const std::string& cause) {
  constexpr int kTriesWithSomeOrders = 3;
  std::string fault;
  set_aside_.clear();
  for (int tries = 0; tries <= kTriesWithSomeOrders + 1; ++tries) {
    try {
      revise(plant, now, cause);
      return tries == 0 ? "" : fmt::format("{}; orders left unscheduled for it: {}", fault, set_aside_.size());
    } catch (const InfeasiblePlan& error) {
      if (tries == 0) fault = error.what();
      const std::string reason = fmt::format("a defect in batsched keeps it from being planned ({})", error.what());
      for (const auto& [id, order] : plant.orders) {
        if (tries == kTriesWithSomeOrders || error.orders.contains(id)) set_aside_.emplace(id, reason);
      }
    }
    if (tries == 0 && replace_afresh(plant, now, cause)) return "";
  }
  job_ = {};
  return fault + "; the schedule is out of date";
}

bool Planner::replace_afresh(const Plant& plant, Moment now, const std::string& cause) {
  try {
    Planner fresh(policy_, {.revision = schedule_->revision, .last_seq = schedule_->last_seq});
    fresh.repair(plant, now, cause + ", planned afresh");
    *this = std::move(fresh);
    return true;
  } catch (const InfeasiblePlan&) {
    return false;
  }
}

void Planner::revise(const Plant& plant, Moment now, std::string cause) {
  Standing standing = stand(plant, now);
  publish(plant, standing.snapshot, standing.plan, std::move(cause));
  find_rows(standing);
  anchor(standing);
}

std::pair<Snapshot, Plan> Planner::first_plan(const Plant& plant, Moment now) const {
  Standing standing = stand(plant, now);
  return {std::move(standing.snapshot), std::move(standing.plan)};
}

bool Planner::consider(const Plant& plant, Moment now, Findings findings) {
  job_.bats = std::make_shared<const std::vector<Sketch>>(std::move(findings.bats));
  if (!findings.improved) return false;
  Standing standing = stand(plant, now);
  anchor(standing);
  const KeyedProblem& keyed = *standing.snapshot.keyed;
  Plan candidate = carry(keyed.problem, hints_from(keyed, job_.bats->front(), standing.plan), Entry::kAtOnce);
  if (!gains_enough(standing, candidate)) return false;
  publish(plant, standing.snapshot, candidate, "search");
  standing.plan = std::move(candidate);
  find_rows(standing);
  anchor(standing);
  return true;
}

/// Calendars are laid out only as far as the plan needs, with room for the search to try longer ones.
Planner::Standing Planner::stand(const Plant& plant, Moment now) const {
  for (Time horizon = std::max(kShortestHorizon, 3 * schedule_->makespan);; horizon *= 4) {
    horizon = std::min(horizon, limits::kHorizon);
    Standing standing{take_snapshot(plant, now, horizon, policy_, set_aside_)};
    const Problem& problem = standing.snapshot.keyed->problem;
    const double even_load = Scale(problem).duration * problem.size() /
                             static_cast<double>(std::max<std::size_t>(1, problem.machines.size()));
    if (horizon < limits::kHorizon && 3 * even_load > static_cast<double>(horizon)) continue;
    find_rows(standing);
    standing.plan = best_carried(problem, hints(standing));
    if (horizon == limits::kHorizon || 2 * standing.plan.cost.makespan <= static_cast<double>(horizon) ||
        2 * reach_of(standing.snapshot, standing.plan) <= horizon) {
      return standing;
    }
  }
}

void Planner::find_rows(Standing& standing) const {
  const KeyedProblem& keyed = *standing.snapshot.keyed;
  const auto rows = rows_by_key(*schedule_);
  standing.rows.clear();
  standing.freeze_ends.assign(keyed.machine_keys.size(), kNever);
  bool rush = false;
  const Time placing = std::max(policy_.settle, kSecond);
  for (int task = 0; task < keyed.problem.size(); ++task) {
    const auto found = rows.find(keyed.task_keys[task]);
    const bool planned = found != rows.end() && found->second->state != RowState::kRunning;
    standing.rows.push_back(planned ? found->second : nullptr);
    const auto [order, operation] = standing.snapshot.sources[task];
    const Task& spec = keyed.problem.tasks[task];
    // What stands behind a row whose workpiece is overdue must be free to pass it.
    const int option = planned && standing.snapshot.overdue[task]
                           ? option_for(keyed, task, fingerprint(found->second->machine))
                           : kNone;
    if (option != kNone && keyed.problem.queues(spec.options[option])) {
      Time& from = standing.freeze_ends[spec.options[option].machine];
      from = std::min(from, found->second->start - keyed.now);
    }
    if (planned && std::abs(keyed.now - order->placed_at) >= placing) continue;
    rush |= order->spec.rush && policy_.rush;
    if (spec.pinned_start == kNever) continue;
    if (!planned || found->second->start != keyed.now + spec.pinned_start)
      standing.freeze_ends[spec.options[0].machine] = -kNever;
  }
  if (rush) standing.freeze_ends.assign(standing.freeze_ends.size(), -kNever);
}

/// `start` counts from now.
bool Planner::is_in_freeze(const Standing& standing, int task, int machine, Time start) const {
  const auto [order, operation] = standing.snapshot.sources[task];
  if (order->progress_of(*operation).phase == Phase::kSetup) return true;
  return policy_.freeze > 0 && start < policy_.freeze && !standing.snapshot.overdue[task] &&
         has_settled(standing, task, machine) &&
         standing.rows[task]->start - standing.snapshot.keyed->now < standing.freeze_ends[machine];
}

/// A row placed in the future has seen the clock step back.
bool Planner::has_settled(const Standing& standing, int task, int machine) const {
  const Row* row = standing.rows[task];
  return row != nullptr && row->machine == standing.snapshot.machines[machine]->spec.id &&
         std::abs(standing.snapshot.keyed->now - row->placed_at) >= policy_.settle;
}

std::vector<Hint> Planner::hints(const Standing& standing) const {
  const KeyedProblem& keyed = *standing.snapshot.keyed;
  std::vector<Hint> hints(keyed.problem.size());
  std::vector<Time> frozen_until(keyed.machine_keys.size(), -2 * kNever);
  const auto machine_of = [&](int task) { return keyed.problem.tasks[task].options[hints[task].option].machine; };
  for (int task = 0; task < keyed.problem.size(); ++task) {
    Hint& hint = hints[task];
    const auto [order, operation] = standing.snapshot.sources[task];
    if (const Progress& progress = order->progress_of(*operation); progress.phase == Phase::kSetup) {
      // The latest setup is the one that the machine has now, so it goes first.
      hint = {0, kLongAgo - progress.setup_start.value_or(kEpoch), 0};
    } else if (const Row* row = standing.rows[task]; row != nullptr) {
      hint = {option_for(keyed, task, fingerprint(row->machine)), row->start - keyed.now, row->end - keyed.now};
    }
    const Time pinned_start = keyed.problem.tasks[task].pinned_start;
    if (pinned_start != kNever && (hint.option == kNone || order->placed_at > schedule_->now - kSecond))
      hint = {0, pinned_start - 1, 0};
    if (hint.option == kNone || !is_in_freeze(standing, task, machine_of(task), hint.start)) continue;
    if (keyed.problem.queues(keyed.problem.tasks[task].options[hint.option])) {
      frozen_until[machine_of(task)] = std::max(frozen_until[machine_of(task)], hint.start);
    }
  }
  for (int task = 0; task < keyed.problem.size(); ++task) {
    hints[task].frozen = hints[task].option != kNone && hints[task].start <= frozen_until[machine_of(task)];
    hints[task].yields = standing.snapshot.overdue[task] && !hints[task].frozen;
  }
  return hints;
}

/// Readies the problem for a search: lists the frozen work, and prices moves of settled work.
void Planner::anchor(Standing& standing) {
  const KeyedProblem& keyed = *standing.snapshot.keyed;
  Problem& problem = standing.snapshot.keyed->problem;
  Plan& plan = standing.plan;
  const Timetable timetable(problem, plan);
  std::vector<bool> task_frozen(problem.size());
  std::vector<bool> machine_frozen(problem.machines.size());
  std::vector<bool> workpiece_frozen(problem.jobs.size());
  bool any_settled = false;
  problem.frozen.clear();
  for (int turn = problem.size() - 1; turn >= 0; --turn) {
    const int id = plan.sequence[turn];
    Task& task = problem.tasks[id];
    const Option& option = task.options[plan.option[id]];
    const bool is_settled = has_settled(standing, id, option.machine);
    any_settled |= is_settled;
    task.home_machine = is_settled ? option.machine : kNone;
    task.home_turn = turn;
    const Time published = standing.rows[id] != nullptr ? standing.rows[id]->start - keyed.now : kNever;
    const bool queues = problem.queues(option);
    if (!task_frozen[id] && !workpiece_frozen[task.job] && !(queues && machine_frozen[option.machine]) &&
        !is_in_freeze(standing, id, option.machine, std::min(published, timetable.slot(id).from))) {
      continue;
    }
    problem.frozen.push_back({id, plan.option[id]});
    if (queues) machine_frozen[option.machine] = true;
    if (!problem.jobs[task.job].parallel) workpiece_frozen[task.job] = true;
    for (const Arc& arc : task.before) task_frozen[arc.task] = true;
  }
  std::reverse(problem.frozen.begin(), problem.frozen.end());
  const Scale scale(problem);
  problem.move_price = any_settled ? std::round(policy_.move_cost * scale.duration * scale.weight) : 0;
  if (problem.busy_price > 0) problem.tardiness_cap = timetable.tally().tardiness;
  problem.home_penalty = timetable.cost().penalty;
  evaluate(problem, plan);
  job_.keyed = standing.snapshot.keyed;
  job_.standing = plan;
}

bool Planner::gains_enough(const Standing& standing, const Plan& candidate) const {
  const Cost& old = standing.plan.cost;
  const Cost& now = candidate.cost;
  if (now >= old || now.makespan > std::max(old.makespan, static_cast<double>(standing.snapshot.horizon))) return false;
  if (now.pin_delay < old.pin_delay || settled_moves(standing.snapshot.keyed->problem, candidate) == 0) return true;
  const auto least = static_cast<double>(policy_.min_gain);
  return old.penalty - now.penalty >= least || old.makespan - now.makespan >= least;
}

void Planner::publish(const Plant& plant, const Snapshot& snapshot, const Plan& plan, std::string cause) {
  Schedule next = checked_schedule(plant, snapshot, plan);
  next.revision = schedule_->revision + 1;
  next.last_seq = schedule_->last_seq;
  next.cause = std::move(cause);
  inherit(plant, *schedule_, next);
  schedule_ = std::make_shared<const Schedule>(std::move(next));
}

Moment Planner::next_slide(const Plant& plant) const {
  const Moment now = schedule_->now;
  Moment stale = kEndOfTime;
  for (const Row& row : schedule_->rows) {
    // An overrun's estimate is renewed well before it runs out, since it grows.
    const Moment running = row.overdue ? now + (row.end - now) / 8 : row.end;
    stale = std::min(stale, row.state == RowState::kRunning ? running
                            : row.state == RowState::kSetup ? row.start
                                                            : row.setup_start);
  }
  // An order with no plan grows later by the minute; to keep that within a hundredth spares the disk.
  for (const Outlook& order : schedule_->orders) {
    if (order.due && !order.end)
      stale = std::min(stale, std::max(*order.due, now + std::min(kHour, order.tardiness() / 100)));
  }
  return std::min(next_expiry(plant), std::max(stale, now + policy_.slide));
}

Moment Planner::next_expiry(const Plant& plant) const {
  Moment first = kEndOfTime;
  for (const auto& [id, machine] : plant.machines) {
    if (machine.down && machine.plannable(schedule_->now))
      first = std::min(first, machine.down_until.value_or(kEndOfTime));
  }
  return first;
}

void inherit(const Plant& plant, const Schedule& old, Schedule& next) {
  const auto old_rows = rows_by_key(old);
  std::unordered_map<std::string_view, int> queues;
  std::vector<std::pair<Row*, const Row*>> pairs;
  std::vector<Stay> stays;
  for (Row& row : next.rows) {
    const auto found = old_rows.find(operation_key(row.order, row.operation));
    if (row.state != RowState::kPlanned || found == old_rows.end() || found->second->state != RowState::kPlanned)
      continue;
    const Row* before = found->second;
    const bool queued = row.start != row.end && !plant.machines.at(row.machine).spec.unlimited;
    pairs.emplace_back(&row, before);
    stays.push_back({before->machine == row.machine,
                     queued ? queues.try_emplace(row.machine, queues.size()).first->second : kNone,
                     static_cast<int>(before - old.rows.data())});
  }
  const std::vector<bool> moved = which_moved(stays);
  next.moved = static_cast<int>(std::count(moved.begin(), moved.end(), true));
  for (std::size_t index = 0; index < moved.size(); ++index) {
    if (!moved[index]) pairs[index].first->placed_at = pairs[index].second->placed_at;
  }
}

}  // namespace batsched

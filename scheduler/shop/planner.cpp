#include "scheduler/shop/planner.h"

#include <fmt/format.h>

#include <memory_resource>
#include <unordered_map>

#include "scheduler/model/fingerprint.h"
#include "scheduler/model/limits.h"
#include "scheduler/search/dispatch_rule.h"
#include "scheduler/search/moves.h"
#include "scheduler/search/timetable.h"
#include "scheduler/shop/carry.h"

namespace batsched {
namespace {

constexpr Time kShortestHorizon = 28 * kDay;

/// A schedule's rows by `operation_key`. Its nodes come from one block, as it is built three times for each event.
struct RowsByKey {
  explicit RowsByKey(const Schedule& schedule) : rows(2 * schedule.rows.size(), &memory) {
    for (const Row& row : schedule.rows) rows[operation_key(row.order, row.operation)] = &row;
  }
  /// Null if it has none.
  const Row* find(std::uint64_t key) const {
    const auto found = rows.find(key);
    return found == rows.end() ? nullptr : found->second;
  }

  std::pmr::monotonic_buffer_resource memory;
  std::pmr::unordered_map<std::uint64_t, const Row*> rows;
};

/// Freezes the flagged tasks, all that goes before them on a machine, a workpiece or a lane, and their whole batches.
void freeze(Problem& problem, const Plan& plan, const Timetable& timetable, std::vector<bool> frozen) {
  for (bool grown = true; std::exchange(grown, false);) {
    std::vector<bool> on_workpiece(problem.jobs.size());
    std::vector<bool> on_lane(problem.crews.lanes.size());
    for (auto id = plan.sequence.rbegin(); id != plan.sequence.rend(); ++id) {
      const Task& task = problem.tasks[*id];
      const Timetable::Booking& booking = timetable.booking(*id);
      const std::span lanes(booking.lanes.data(), problem.wants(*id, booking.option).size());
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
  problem.frozen_wishes.assign(problem.crewed && !problem.frozen.empty() ? problem.size() : 0, kNoWish);
  if (!problem.crewed) return;
  for (const Placement& placement : problem.frozen)
    problem.frozen_wishes[placement.task] = timetable.wish_of(placement.task);
}

/// Units of one resource stand in for each other, and so may setters.
bool same_crew(const Row& a, const Row& b) {
  const auto for_work = [](const Row& row) {
    std::vector<std::string_view> ids;
    for (const Hold& hold : row.holds) {
      if (hold.during != During::kSetup) ids.emplace_back(hold.resource);
    }
    return ids;
  };
  return a.holds == b.holds || for_work(a) == for_work(b);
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
    : policy_(policy), schedule_(std::make_shared<Schedule>(std::move(schedule))) {}

void Planner::reflect(std::int64_t seq) {
  if (seq == schedule_->last_seq) return;
  if (schedule_.use_count() > 1) schedule_ = std::make_shared<Schedule>(*schedule_);
  schedule_->last_seq = seq;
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
  anchored_ = nullptr;
  Standing standing = stand(plant, now);
  publish(plant, standing.snapshot, standing.plan, std::move(cause));
  find_rows(standing);
  anchor(std::move(standing));
}

std::pair<Snapshot, Plan> Planner::first_plan(const Plant& plant, Moment now) const {
  Standing standing = stand(plant, now);
  return {std::move(standing.snapshot), std::move(standing.plan)};
}

bool Planner::consider(const Plant& plant, Moment now, Findings findings, Events since) {
  job_.bats = std::make_shared<const std::vector<Sketch>>(std::move(findings.bats));
  if (!findings.improved) return false;
  if (since == Events::kPerhaps || !anchored_ || std::abs(now - job_.keyed->now) > kSecond) anchor(stand(plant, now));
  const KeyedProblem& keyed = *job_.keyed;
  Plan candidate = carry(keyed.problem, hints_from(keyed, job_.bats->front(), job_.standing), Entry::kAtOnce);
  if (!gains_enough(candidate)) return false;
  publish(plant, *anchored_, candidate, "search");
  Standing next{*anchored_, std::move(candidate)};
  next.snapshot.keyed = std::make_shared<KeyedProblem>(keyed);  // A search may be reading the old one.
  find_rows(next);
  anchor(std::move(next));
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
  const RowsByKey rows(*schedule_);
  standing.rows.clear();
  standing.freeze_ends.assign(keyed.machine_keys.size(), kNever);
  bool rush = false;
  const Time placing = std::max(policy_.settle, kSecond);
  for (int task = 0; task < keyed.problem.size(); ++task) {
    const Row* row = rows.find(keyed.task_keys[task]);
    const bool planned = row != nullptr && row->state != RowState::kRunning;
    standing.rows.push_back(planned ? row : nullptr);
    const auto [order, operation] = standing.snapshot.sources[task];
    const Task& spec = keyed.problem.tasks[task];
    // What stands behind a row whose workpiece is overdue must be free to pass it.
    const int option =
        planned && standing.snapshot.overdue[task] ? option_for(keyed, task, fingerprint(row->machine)) : kNone;
    if (option != kNone && keyed.problem.queues(spec.options[option])) {
      Time& from = standing.freeze_ends[spec.options[option].machine];
      from = std::min(from, row->start - keyed.now);
    }
    if (planned && std::abs(keyed.now - order->placed_at) >= placing) continue;
    rush |= order->spec.rush && policy_.rush;
    if (spec.pinned_start == kNever) continue;
    if (!planned || row->start != keyed.now + spec.pinned_start)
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
      if (standing.rows[task] != nullptr) hint = hint_from(keyed, task, *standing.rows[task]);
      hint = {.option = std::max(0, hint.option),
              .start = kLongAgo - progress.setup_start.value_or(kEpoch),
              .end = 0,
              .wish = {hint.wish.lanes},
              .batch = hint.batch};
    } else if (const Row* row = standing.rows[task]; row != nullptr) {
      hint = hint_from(keyed, task, *row);
    }
    const Time pinned_start = keyed.problem.tasks[task].pinned_start;
    if (pinned_start != kNever && (hint.option == kNone || order->placed_at > schedule_->now - kSecond))
      hint = {.option = std::max(0, hint.option), .start = pinned_start - 1, .end = 0, .wish = {hint.wish.lanes}};
    if (hint.option == kNone || !is_in_freeze(standing, task, machine_of(task), hint.start)) continue;
    hint.frozen = true;
    if (keyed.problem.queues(keyed.problem.tasks[task].options[hint.option])) {
      frozen_until[machine_of(task)] = std::max(frozen_until[machine_of(task)], hint.start);
    }
  }
  for (int task = 0; task < keyed.problem.size(); ++task) {
    hints[task].frozen |= hints[task].option != kNone && hints[task].start <= frozen_until[machine_of(task)];
    hints[task].yields = standing.snapshot.overdue[task] && !hints[task].frozen;
  }
  return hints;
}

/// Readies the problem for a search: lists the frozen work, and prices moves of settled work.
void Planner::anchor(Standing standing) {
  const KeyedProblem& keyed = *standing.snapshot.keyed;
  Problem& problem = standing.snapshot.keyed->problem;
  Plan& plan = standing.plan;
  const Timetable timetable(problem, plan);
  bool any_settled = false;
  std::vector<bool> in_freeze(problem.size());
  for (int turn = 0; turn < problem.size(); ++turn) {
    const int id = plan.sequence[turn];
    Task& task = problem.tasks[id];
    const int machine = task.options[plan.option[id]].machine;
    const bool is_settled = has_settled(standing, id, machine);
    any_settled |= is_settled;
    task.home_machine = is_settled ? machine : kNone;
    task.home_turn = turn;
    task.home_crew = timetable.crew_of(id);
    const Time published = standing.rows[id] != nullptr ? standing.rows[id]->start - keyed.now : kNever;
    in_freeze[id] = is_in_freeze(standing, id, machine, std::min(published, timetable.slot(id).from));
  }
  freeze(problem, plan, timetable, std::move(in_freeze));
  const Scale scale(problem);
  problem.move_price = any_settled ? std::round(policy_.move_cost * scale.duration * scale.weight) : 0;
  if (problem.busy_price > 0) problem.tardiness_cap = timetable.tally().tardiness;
  problem.home_penalty = timetable.cost().penalty;
  settle(problem, plan, timetable);
  job_.keyed = standing.snapshot.keyed;
  job_.standing = std::move(plan);
  anchored_ = std::make_shared<const Snapshot>(std::move(standing.snapshot));
}

bool Planner::gains_enough(const Plan& candidate) const {
  const Cost& old = job_.standing.cost;
  const Cost& now = candidate.cost;
  if (now >= old || now.makespan > std::max(old.makespan, static_cast<double>(anchored_->horizon))) return false;
  const Problem& problem = job_.keyed->problem;
  const auto least = static_cast<double>(policy_.min_gain);
  return now.pin_delay < old.pin_delay || old.penalty - now.penalty >= least || old.makespan - now.makespan >= least ||
         settled_moves(problem, candidate, Timetable(problem, candidate)) == 0;
}

void Planner::publish(const Plant& plant, const Snapshot& snapshot, const Plan& plan, std::string cause) {
  Schedule next = checked_schedule(plant, snapshot, plan);
  next.revision = schedule_->revision + 1;
  next.last_seq = schedule_->last_seq;
  next.cause = std::move(cause);
  inherit(plant, *schedule_, next);
  schedule_ = std::make_shared<Schedule>(std::move(next));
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
  const auto note = [&](const Presence& presence) {
    if (presence.down && presence.plannable(schedule_->now))
      first = std::min(first, presence.down_until.value_or(kEndOfTime));
  };
  for (const auto& [id, machine] : plant.machines) note(machine);
  for (const auto& [id, resource] : plant.resources) note(resource);
  return first;
}

void inherit(const Plant& plant, const Schedule& old, Schedule& next) {
  const RowsByKey old_rows(old);
  std::unordered_map<std::string_view, int> queues;
  std::vector<std::pair<Row*, const Row*>> pairs;
  std::vector<Stay> stays;
  for (Row& row : next.rows) {
    const Row* before = old_rows.find(operation_key(row.order, row.operation));
    if (row.state != RowState::kPlanned || before == nullptr || before->state != RowState::kPlanned) continue;
    const bool queued = row.start != row.end && plant.machines.at(row.machine).spec.has_queue();
    pairs.emplace_back(&row, before);
    stays.push_back({before->machine == row.machine && same_crew(*before, row),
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

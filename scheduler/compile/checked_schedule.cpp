#include "scheduler/compile/checked_schedule.h"

#include <fmt/format.h>

#include "scheduler/check/feasibility.h"
#include "scheduler/compile/planned_orders.h"
#include "scheduler/compile/running_work.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/timing/timetable.h"

namespace batsched {
namespace {

std::vector<Hold> holds_of(const Snapshot& snapshot, const Timetable::Booking& booking, int id) {
  std::vector<Hold> holds;
  const std::span<const Requirement> requirements = snapshot.keyed->problem.requirements(id, booking.option);
  holds.reserve(requirements.size());
  for (std::size_t requirement = 0; requirement < requirements.size(); ++requirement) {
    const int lane = booking.lanes[requirement];
    if (lane == kNone || snapshot.resources[lane] == nullptr) continue;
    holds.push_back(
        {snapshot.resources[lane]->spec.id, requirements[requirement].during, snapshot.keyed->lane_keys[lane].unit});
  }
  return holds;
}

/// The floor's setup stands in for the plan's. What only one of them has is held only for its phase.
void take_begun_setup(const Row& setup, Row& row) {
  std::erase_if(row.holds, [](const Hold& hold) { return hold.during == During::kSetup; });
  std::vector<Hold> of_setup = setup.holds;
  for (Hold& hold : row.holds) {
    const auto kept = std::find(of_setup.begin(), of_setup.end(), hold);
    if (kept == of_setup.end()) hold.during = During::kWork;
    if (kept != of_setup.end()) of_setup.erase(kept);
  }
  for (const Hold& hold : of_setup) {
    if (setup.setup > 0) row.holds.push_back({hold.resource, During::kSetup, hold.unit});
  }
  row.state = RowState::kSetup;
  row.setup = setup.setup;
  row.setup_start = setup.setup_start;
  row.setup_end = setup.setup_end;
  row.pauses = joined(without(row.pauses, {{kLongAgo, row.start}}), setup.pauses);
}

Row planned_row(const Snapshot& snapshot, const Timetable& timetable, int id, const std::vector<Interval>& pauses) {
  const Problem& problem = snapshot.keyed->problem;
  const Moment now = snapshot.keyed->now;
  const auto [order, operation] = snapshot.sources[id];
  const Timetable::Booking& booking = timetable.booking(id);
  const Interval slot = timetable.slot(id);
  Row row = blank_row(*order, *operation);
  const int machine = problem.tasks[id].options[booking.option].machine;
  row.machine = snapshot.machines[machine]->spec.id;
  row.start = now + slot.from;
  row.end = now + slot.to;
  row.placed_at = now;
  row.overdue = snapshot.overdue[id];
  row.holds = holds_of(snapshot, booking, id);
  const RunClock clock(problem.machines[machine].calendar, now);
  row.work = clock.worked({row.start, row.end});
  for (const Interval& pause : pauses) {
    row.pauses.push_back({now + pause.from, now + pause.to});
    if (pause.to > slot.from) row.work -= clock.worked({now + std::max(pause.from, slot.from), now + pause.to});
  }
  row.setup = booking.setup;
  row.setup_start = now + booking.setup_slot.from;
  row.setup_end = now + booking.setup_slot.to;
  if (order->progress_of(*operation).phase == Phase::kSetup) {
    // Work that has to go first undoes the floor's setup, and the row then shows the one that is to come.
    if (booking.previous == kNone || booking.setup == 0) take_begun_setup(snapshot.setting_up.at(id), row);
    return row;
  }
  row.pinned = order->progress_of(*operation).pin.has_value();
  row.pin_missed = slot.from > problem.tasks[id].pinned_start;
  return row;
}

/// Times the plan without the tasks for which `keep` says false, and all that follow those. It gives their flags.
template <class Keep>
std::vector<bool> time_without(const Problem& problem, const Plan& plan, Timetable& timetable, Keep keep) {
  timetable.expect(plan);
  std::vector<bool> left_out(problem.size());
  for (const int id : plan.sequence) {
    const auto& before = problem.tasks[id].before;
    left_out[id] = std::any_of(before.begin(), before.end(), [&](const Arc& arc) { return left_out[arc.task]; });
    if (left_out[id]) continue;
    timetable.append(id, plan.option[id], plan.hint(id));
    left_out[id] = !keep(id, timetable.slot(id).to);
    if (left_out[id]) timetable.roll_back(timetable.size() - 1);
  }
  return left_out;
}

void sort_unscheduled(Schedule& schedule) {
  std::ranges::sort(schedule.unscheduled, {}, [](const Unscheduled& at) { return std::tie(at.order, at.operation); });
}

/// The rows of the running work and of the plan, in `runs_before` order, and what is unscheduled.
Schedule rows_of(const Snapshot& snapshot, const Plan& plan) {
  const Problem& problem = snapshot.keyed->problem;
  Schedule schedule{.now = snapshot.keyed->now, .rows = snapshot.running, .unscheduled = snapshot.unscheduled};
  Timetable timetable(problem, Timetable::Undo::kLast);
  const std::vector<bool> beyond =
      time_without(problem, plan, timetable, [&](int /*id*/, Time end) { return end <= snapshot.horizon; });
  const std::vector<std::vector<Interval>> pauses = timetable.finish();
  std::vector<int> planned;
  for (const int id : plan.sequence) {
    if (!beyond[id]) {
      planned.push_back(id);
      continue;
    }
    schedule.unscheduled.push_back(
        {snapshot.sources[id].order->spec.id, snapshot.sources[id].operation->id,
         fmt::format("no machine has open time for it{} within the planning horizon of {}",
                     problem.requirements(id, plan.option[id]).empty() ? "" : " and what it needs",
                     duration_text(limits::kHorizon))});
  }
  sort_unscheduled(schedule);
  // Rows are too large to sort quickly, so their tasks are.
  std::ranges::sort(planned, {}, [&](int id) {
    return std::tuple_cat(std::tuple(timetable.slot(id)),
                          std::tie(snapshot.sources[id].order->spec.id, snapshot.sources[id].operation->id));
  });
  std::vector<Row>& rows = schedule.rows;
  std::ranges::sort(rows, runs_before);
  rows.reserve(rows.size() + planned.size());
  for (const int id : planned) rows.push_back(planned_row(snapshot, timetable, id, pauses[id]));
  std::ranges::inplace_merge(rows, rows.begin() + std::ssize(snapshot.running), runs_before);
  return schedule;
}

/// The fragment's new rows among its fixed ones, written over `rows`.
Schedule whole_with(const Fragment& fragment, Schedule free, std::vector<Row> rows) {
  rows.resize(free.rows.size() + fragment.fixed.size());
  auto next_free = free.rows.begin();
  auto next_fixed = fragment.fixed.begin();
  for (Row& row : rows) {
    if (next_fixed == fragment.fixed.end() || (next_free != free.rows.end() && runs_before(*next_free, **next_fixed))) {
      row = std::move(*next_free++);
    } else {
      row = **next_fixed++;
    }
  }
  free.rows = std::move(rows);
  std::ranges::copy_if(fragment.whole.unscheduled, std::back_inserter(free.unscheduled),
                       [&](const Unscheduled& gap) { return !fragment.orders.contains(gap.order); });
  sort_unscheduled(free);
  return free;
}

}  // namespace

Schedule checked_schedule(const Plant& plant, const Snapshot& snapshot, const Plan& plan) {
  Schedule schedule = rows_of(snapshot, plan);
  add_planned_orders(plant, schedule);
  std::set<std::string> culprits;
  if (const auto faults = faults_of(plant, schedule, &culprits); !faults.empty())
    throw InfeasiblePlan(faults.front(), std::move(culprits));
  return schedule;
}

std::optional<Patch> checked_patch(const Plant& plant, const Snapshot& snapshot, const Plan& plan,
                                   const Fragment& fragment, const News& news, std::vector<Row>& spare,
                                   std::set<std::string>& in_the_way) {
  Schedule free = rows_of(snapshot, plan);
  // A row that is pushed past a fixed one might find a gap there, pass the check, and so lose its turn.
  std::set<std::string> missing = fragment.orders_pushed_by(plant, free);
  for (const Unscheduled& gap : free.unscheduled) {
    if (!fragment.orders.contains(gap.order)) missing.insert(gap.order);
  }
  if (!missing.empty()) {
    in_the_way.merge(missing);
    return std::nullopt;
  }
  MovedRows moved = inherit(plant, fragment.free, free);
  Schedule schedule = whole_with(fragment, std::move(free), std::move(spare));
  add_planned_orders(plant, schedule, fragment.whole.orders);
  if (faults_since(plant, schedule, fragment.whole, news, &in_the_way).empty())
    return Patch{std::move(schedule), std::move(moved)};
  spare = std::move(schedule.rows);
  return std::nullopt;
}

Time reach_of(const Snapshot& snapshot, const Plan& plan) {
  const Problem& problem = snapshot.keyed->problem;
  Time reach = problem.busy_until;
  Timetable timetable(problem, Timetable::Undo::kLast);
  time_without(problem, plan, timetable, [&](int id, Time end) {
    const Task& task = problem.tasks[id];
    const Option& choice = task.options[plan.option[id]];
    const int resource_set = task.modes.empty() ? kNone : task.modes[plan.option[id]].resource_set;
    const Time later = resource_set == kNone ? snapshot.longest_stretch_later[choice.machine]
                                             : snapshot.resource_set_stretch_later[resource_set];
    if ((end > limits::kHorizon && resource_set != kNone) ||
        (end > snapshot.horizon && stretch_needed(choice.duration, task.no_pause) > later))
      return false;
    reach = std::max(reach, end);
    return true;
  });
  return reach;
}

}  // namespace batsched

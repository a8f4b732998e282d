#include "scheduler/shop/drafting.h"

#include <fmt/format.h>

#include <unordered_map>

#include "scheduler/model/feasibility.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/search/timetable.h"
#include "scheduler/shop/late_because.h"
#include "scheduler/shop/running_work.h"

namespace batsched {
namespace {

Row planned_row(const Snapshot& snapshot, const Timetable& timetable, int id, int option) {
  const Problem& problem = snapshot.keyed->problem;
  const Moment now = snapshot.keyed->now;
  const auto [order, operation] = snapshot.sources[id];
  const Progress& progress = order->progress_of(*operation);
  const int machine = problem.tasks[id].options[option].machine;
  const Calendar* calendar = problem.machines[machine].calendar.get();
  const Interval slot = timetable.try_slot(id, option);
  Row row = blank_row(*order, *operation);
  row.machine = snapshot.machines[machine]->spec.id;
  row.start = now + slot.from;
  row.end = now + slot.to;
  row.placed_at = now;
  row.overdue = snapshot.overdue[id];
  if (progress.phase == Phase::kSetup) {
    row.state = RowState::kSetup;
    row.setup = progress.setup;
    row.setup_start = progress.setup_start.value_or(now);
    return row;
  }
  row.setup = timetable.setup(id, option);
  row.setup_start =
      now + (calendar != nullptr ? calendar->before_working(slot.from, row.setup) : slot.from - row.setup);
  row.pinned = progress.pin.has_value();
  row.pin_missed = slot.from > problem.tasks[id].pinned_start;
  return row;
}

/// Times the plan without the tasks for which `keep` says false, and all that follow those. It gives their flags.
template <class Keep>
std::vector<bool> time_without(const Problem& problem, const Plan& plan, Keep keep) {
  Timetable timetable(problem);
  std::vector<bool> left_out(problem.size());
  for (const int id : plan.sequence) {
    const auto& before = problem.tasks[id].before;
    left_out[id] = std::any_of(before.begin(), before.end(), [&](const Arc& arc) { return left_out[arc.task]; }) ||
                   !keep(timetable, id, plan.option[id]);
    if (!left_out[id]) timetable.append(id, plan.option[id]);
  }
  return left_out;
}

void add_planned_rows(const Snapshot& snapshot, const Plan& plan, Schedule& schedule) {
  const std::vector<bool> beyond =
      time_without(snapshot.keyed->problem, plan, [&](const Timetable& timetable, int id, int option) {
        if (timetable.try_slot(id, option).to > snapshot.horizon) return false;
        schedule.rows.push_back(planned_row(snapshot, timetable, id, option));
        return true;
      });
  for (const int id : plan.sequence) {
    if (!beyond[id]) continue;
    schedule.unscheduled.push_back({snapshot.sources[id].order->spec.id, snapshot.sources[id].operation->id,
                                    fmt::format("no machine has open time for it within the planning horizon of {}",
                                                duration_text(limits::kHorizon))});
  }
}

void add_outlooks(const Plant& plant, Schedule& schedule) {
  std::unordered_map<std::string_view, Moment> ends;
  std::unordered_map<std::string_view, const Unscheduled*> obstacles;
  for (const Row& row : schedule.rows) {
    Moment& end = ends.try_emplace(row.order, row.end).first->second;
    end = std::max(end, row.end);
    schedule.makespan = std::max(schedule.makespan, row.end - schedule.now);
  }
  for (const Unscheduled& item : schedule.unscheduled) obstacles.try_emplace(item.order, &item);
  std::optional<LatenessAnalysis> analysis;
  for (const auto& [id, order] : plant.orders) {
    if (order.closed()) continue;
    Outlook& outlook =
        schedule.orders.emplace_back(Outlook{.order = id, .due = order.spec.due, .lost = order.yield.lost});
    if (const auto end = ends.find(id); end != ends.end()) outlook.end = end->second;
    if (const auto obstacle = obstacles.find(id); obstacle != obstacles.end()) {
      const Moment least_end = std::max(schedule.now, std::exchange(outlook.end, std::nullopt).value_or(schedule.now));
      if (outlook.due && least_end > *outlook.due) outlook.least_end = least_end;
      if (outlook.due)
        outlook.late_because =
            fmt::format("operation {} is unscheduled: {}", obstacle->second->operation, obstacle->second->reason);
    } else if (outlook.tardiness() > 0) {
      if (!analysis) analysis.emplace(plant, schedule);
      outlook.late_because = analysis->explain(order, outlook.tardiness());
    }
    schedule.weighted_tardiness += order.spec.weight * static_cast<double>(outlook.tardiness());
  }
}

}  // namespace

Schedule checked_schedule(const Plant& plant, const Snapshot& snapshot, const Plan& plan) {
  Schedule schedule{.now = snapshot.keyed->now, .rows = snapshot.running, .unscheduled = snapshot.unscheduled};
  schedule.rows.reserve(schedule.rows.size() + plan.sequence.size());
  add_planned_rows(snapshot, plan, schedule);
  std::sort(schedule.rows.begin(), schedule.rows.end(), runs_before);
  add_outlooks(plant, schedule);
  std::sort(schedule.unscheduled.begin(), schedule.unscheduled.end(), [](const Unscheduled& a, const Unscheduled& b) {
    return std::tie(a.order, a.operation) < std::tie(b.order, b.operation);
  });
  std::set<std::string> culprits;
  if (const auto faults = faults_of(plant, schedule, &culprits); !faults.empty())
    throw InfeasiblePlan(faults.front(), std::move(culprits));
  return schedule;
}

Time reach_of(const Snapshot& snapshot, const Plan& plan) {
  const Problem& problem = snapshot.keyed->problem;
  Time reach = problem.busy_until;
  time_without(problem, plan, [&](const Timetable& timetable, int id, int option) {
    const Task& task = problem.tasks[id];
    const Option& choice = task.options[option];
    const Time end = timetable.try_slot(id, option).to;
    if (end > snapshot.horizon &&
        stretch_needed(choice.duration, task.no_pause) > snapshot.longest_stretch_later[choice.machine])
      return false;
    reach = std::max(reach, end);
    return true;
  });
  return reach;
}

}  // namespace batsched

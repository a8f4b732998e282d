#include "scheduler/shop/drafting.h"

#include <fmt/format.h>

#include <unordered_map>

#include "scheduler/model/feasibility.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/search/timetable.h"
#include "scheduler/shop/late_because.h"

namespace batsched {
namespace {

Row planned_row(const Snapshot& snapshot, const Timetable& timetable, int id, int option) {
  const Problem& problem = snapshot.keyed->problem;
  const Time now = snapshot.keyed->now;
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

void add_planned_rows(const Snapshot& snapshot, const Plan& plan, Schedule& schedule) {
  const Problem& problem = snapshot.keyed->problem;
  Timetable timetable(problem);
  std::vector<bool> beyond(problem.size());
  for (const int id : plan.sequence) {
    const auto& before = problem.tasks[id].before;
    beyond[id] = std::any_of(before.begin(), before.end(), [&](const Arc& arc) { return beyond[arc.task]; }) ||
                 timetable.try_slot(id, plan.option[id]).to > snapshot.horizon;
    if (beyond[id]) {
      schedule.unscheduled.push_back({snapshot.sources[id].order->spec.id, snapshot.sources[id].operation->id,
                                      fmt::format("no machine has open time for it within the planning horizon of {}",
                                                  duration_text(limits::kHorizon))});
      continue;
    }
    schedule.rows.push_back(planned_row(snapshot, timetable, id, plan.option[id]));
    timetable.append(id, plan.option[id]);
  }
}

void add_outlooks(const Plant& plant, Schedule& schedule) {
  std::unordered_map<std::string_view, Time> ends;
  std::unordered_map<std::string_view, const Unscheduled*> obstacles;
  for (const Row& row : schedule.rows) {
    Time& end = ends.try_emplace(row.order, row.end).first->second;
    end = std::max(end, row.end);
    schedule.makespan = std::max(schedule.makespan, row.end - schedule.now);
  }
  for (const Unscheduled& item : schedule.unscheduled) obstacles.try_emplace(item.order, &item);
  std::optional<LatenessAnalysis> analysis;
  for (const auto& [id, order] : plant.orders) {
    if (order.closed()) continue;
    Outlook& outlook = schedule.orders.emplace_back(Outlook{id, order.spec.due});
    if (const auto end = ends.find(id); end != ends.end()) outlook.end = end->second;
    schedule.weighted_tardiness += order.spec.weight * static_cast<double>(outlook.tardiness());
    if (const auto obstacle = obstacles.find(id); obstacle != obstacles.end()) {
      outlook.end.reset();
      if (outlook.due)
        outlook.late_because =
            fmt::format("operation {} is unscheduled: {}", obstacle->second->operation, obstacle->second->reason);
    } else if (outlook.tardiness() > 0) {
      if (!analysis) analysis.emplace(plant, schedule);
      outlook.late_because = analysis->explain(order, outlook.tardiness());
    }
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
  if (const auto faults = faults_of(plant, schedule); !faults.empty())
    throw InfeasiblePlan("infeasible plan: " + faults.front());
  return schedule;
}

}  // namespace batsched

#include "scheduler/compile/foresight.h"

#include <algorithm>
#include <cmath>

#include "scheduler/model/working_hours.h"

namespace batsched {
namespace {

bool orders_keep_arriving(const Plant& plant, double operation_time) {
  Moment first = kEndOfTime;
  Moment last = kLongAgo;
  for (const auto& [id, order] : plant.orders) {
    if (order.closed()) continue;
    first = std::min(first, order.arrived_at);
    last = std::max(last, order.arrived_at);
  }
  return last - first > std::max(kMinute, static_cast<Time>(operation_time));
}

std::shared_ptr<const Calendar> plant_hours_of(const Plant& plant, Period window) {
  std::vector<const Machine*> machines;
  for (const auto& [id, machine] : plant.machines) {
    if (machine.plannable(window.from)) machines.push_back(&machine.spec);
  }
  const std::vector<Period> closed = WorkingHours(plant.zone, window).closed(machines);
  return closed.empty() ? nullptr : counted_from(window.from, closed);
}

}  // namespace

void add_foresight(const Plant& plant, Period window, Problem& problem) {
  // Each is a share of what the same time costs a late order.
  constexpr double kDelayShare = 0.2;
  constexpr double kBusyShare = 0.4;
  constexpr double kBusySharePerHold = 0.6;
  constexpr double kMarginShare = 0.2;
  constexpr double kMarginInOperations = 2.5;
  // Gains are partly guesses now, and the next order will undo some.
  constexpr double kMoveCaution = 1.7;
  constexpr double kMoveCautionPerHold = 2.3;

  const Scale scale(problem);
  if (!scale.has_deadlines || !orders_keep_arriving(plant, scale.duration)) return;
  // Work that holds people and tools too takes more from the next orders, and moving it disturbs more.
  problem.move_caution = kMoveCaution + kMoveCautionPerHold * scale.requirements;
  problem.busy_price = (kBusyShare + kBusySharePerHold * scale.requirements) * scale.weight;
  problem.plant_hours = plant_hours_of(plant, window);
  // Weighted by their work, the ends of a machine's tasks add up to the same in any sequence: only gaps count.
  for (Task& task : problem.tasks)
    task.delay_price = kDelayShare * scale.weight * static_cast<double>(shortest_time(task)) / scale.duration;
  for (Job& job : problem.jobs) {
    job.margin = std::llround(kMarginInOperations * scale.duration);
    job.margin_price = kMarginShare * job.weight;
    job.plant_hours = problem.plant_hours.get();
  }
}

}  // namespace batsched

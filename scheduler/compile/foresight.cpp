#include "scheduler/compile/foresight.h"

#include <algorithm>
#include <cmath>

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

}  // namespace

void add_foresight(const Plant& plant, Problem& problem) {
  // Each is a share of what the same time costs a late order.
  constexpr double kDelayShare = 0.2;
  constexpr double kBusyShare = 0.4;
  constexpr double kMarginShare = 0.3;
  constexpr double kMarginInOperations = 3;
  // Gains are partly guesses now, and the next order will undo some.
  constexpr double kLeastMoveCaution = 2;
  constexpr double kMoveCautionPerList = 1.45;

  const Scale scale(problem);
  if (!scale.has_deadlines || !orders_keep_arriving(plant, scale.duration)) return;
  // Work that holds people and tools too takes more from the next orders, and moving it disturbs more.
  const double lists = 1 + scale.requirements;  // The dispatch lists on which a task stands.
  problem.move_caution = std::max(kLeastMoveCaution, kMoveCautionPerList * lists);
  problem.busy_price = kBusyShare * lists * scale.weight;
  // Weighted by their work, the ends of a machine's tasks add up to the same in any sequence: only gaps count.
  for (Task& task : problem.tasks)
    task.delay_price = kDelayShare * lists * scale.weight * static_cast<double>(shortest_time(task)) / scale.duration;
  for (Job& job : problem.jobs) {
    job.margin = std::llround(kMarginInOperations * scale.duration);
    job.margin_price = kMarginShare * job.weight;
  }
}

}  // namespace batsched

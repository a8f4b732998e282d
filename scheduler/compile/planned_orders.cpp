#include "scheduler/compile/planned_orders.h"

#include <fmt/format.h>

#include <memory_resource>
#include <unordered_map>

#include "scheduler/explain/late_because.h"

namespace batsched {

void add_planned_orders(const Plant& plant, Schedule& schedule, std::span<const PlannedOrder> earlier) {
  std::pmr::monotonic_buffer_resource memory;
  std::pmr::unordered_map<std::string_view, Moment> ends(2 * plant.orders.size(), &memory);
  std::unordered_map<std::string_view, const Unscheduled*> obstacles;
  for (const Row& row : schedule.rows) {
    Moment& end = ends.try_emplace(row.order, row.end).first->second;
    end = std::max(end, row.end);
    schedule.makespan = std::max(schedule.makespan, row.end - schedule.now);
  }
  for (const Unscheduled& item : schedule.unscheduled) obstacles.try_emplace(item.order, &item);
  std::optional<LatenessAnalysis> analysis;
  schedule.orders.reserve(plant.orders.size());
  auto old = earlier.begin();
  for (const auto& [id, order] : plant.orders) {
    if (order.closed()) continue;
    while (old != earlier.end() && old->order < id) ++old;
    PlannedOrder& planned_order =
        schedule.orders.emplace_back(PlannedOrder{.order = id, .due = order.spec.due, .lost = order.yield.lost});
    if (const auto end = ends.find(id); end != ends.end()) planned_order.end = end->second;
    if (const auto obstacle = obstacles.find(id); obstacle != obstacles.end()) {
      const Moment least_end =
          std::max(schedule.now, std::exchange(planned_order.end, std::nullopt).value_or(schedule.now));
      if (planned_order.due && least_end > *planned_order.due) planned_order.least_end = least_end;
      if (planned_order.due)
        planned_order.late_because =
            fmt::format("operation {} is unscheduled: {}", obstacle->second->operation, obstacle->second->reason);
    } else if (old != earlier.end() && old->order == id && old->end == planned_order.end &&
               old->due == planned_order.due) {
      planned_order.late_because = old->late_because;
    } else if (planned_order.tardiness() > 0) {
      if (!analysis) analysis.emplace(plant, schedule);
      planned_order.late_because = analysis->explain(order, planned_order.tardiness());
    }
    schedule.weighted_tardiness += order.spec.weight * static_cast<double>(planned_order.tardiness());
  }
}

}  // namespace batsched

#include "scheduler/learning/timing.h"

#include <cmath>

namespace batsched {

Timing timing_of(const Operation& operation, const Machine& machine) {
  const Pace pace = pace_on({}, operation, machine);
  return {static_cast<double>(pace.fixed), pace.per_piece, pace.speed};
}

Timing timing_of(const Plant& plant, const Order& order, const Operation& operation, const Machine& machine) {
  Timing timing = timing_of(operation, machine);
  if (timing.per_piece > 0) return timing;
  if (const auto product = plant.products.find(order.product); product != plant.products.end()) {
    const Routing& routing = product->second.spec.routing;
    const auto index = find_operation(routing, operation.id);
    if (index && timing_of(routing.operations[*index], machine) == timing) return timing;
  }
  timing.lump_for = order.quantity;
  return timing;
}

std::string speed_that_counts(const Operation& operation, const Machine& machine) {
  const MachineChoice* choice = choice_of(operation, machine.id);
  return choice != nullptr && choice->time ? "" : operation.capability;
}

double log_change(const Timing& from, const Timing& to, double quantity) {
  const double whole = from.time_for(quantity);
  const double by_piece = from.lump_for > 0 ? whole * quantity / from.lump_for : whole;
  const double time = to.time_for(quantity);
  const double explained = std::clamp(time, std::min(whole, by_piece), std::max(whole, by_piece));
  return time > 0 && explained > 0 ? std::log(time / explained) : 0;
}

bool split_lump(Timing& lump, const Timing& other) {
  // Totals are rounded, so near quantities say little of the slope.
  constexpr double kLeastLogDistance = 0.2;
  if (lump.lump_for == 0 || other.lump_for == 0 || lump.speed != other.speed ||
      std::abs(std::log(other.lump_for / lump.lump_for)) < kLeastLogDistance)
    return false;
  lump.per_piece =
      std::clamp((other.fixed - lump.fixed) / (other.lump_for - lump.lump_for), 0.0, lump.fixed / lump.lump_for);
  lump.fixed -= lump.per_piece * lump.lump_for;
  lump.lump_for = 0;
  return true;
}

}  // namespace batsched

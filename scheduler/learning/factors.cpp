#include "scheduler/learning/factors.h"

#include <cmath>

namespace batsched {

bool renew_factors(const Plant& plant, OrderState& order, const FactorSource& source, const MachineState* only) {
  constexpr double kLeastChange = 1.05;
  constexpr double kSteps = 1000;
  bool changed = false;
  for (const Operation& operation : order.spec.routing.operations) {
    if (order.progress_of(operation).phase == Phase::kDone) continue;
    const auto renew = [&](const MachineState* machine) {
      if (machine == nullptr || machine->removed || !time_on(order.spec, operation, machine->spec)) return;
      const double factor = std::round(kSteps * source(order.spec, operation, machine->spec)) / kSteps;
      const auto [entry, is_new] = order.factors[operation.id].try_emplace(machine->spec.id, factor);
      if (!is_new && factor < entry->second * kLeastChange && entry->second < factor * kLeastChange) return;
      entry->second = factor;
      changed = true;
    };
    if (only != nullptr) {
      renew(only);
    } else if (operation.machines.empty()) {
      for (const auto& [id, machine] : plant.machines) renew(&machine);
    } else {
      for (const MachineChoice& choice : operation.machines) renew(plant.machine(choice.machine));
    }
  }
  return changed;
}

}  // namespace batsched

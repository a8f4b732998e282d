#include "scheduler/events/shop.h"

// How the shop's events reach its estimates, and its estimates the orders.
namespace batsched {

bool Shop::learn(std::size_t first_run) {
  const Lessons lessons = std::exchange(lessons_, {});
  if (!rules_.learns) return false;
  TimeEstimates& estimates = learned_.estimates;
  bool changed = false;
  const auto renew_all = [&](const std::string& product, const MachineState* machine) {
    if (!rules_.plan_by_estimates) return;
    for (auto& [id, order] : plant_.orders) {
      if (!product.empty() && order.spec.product == product) {
        changed |= renew(order);
      } else if (machine != nullptr) {
        changed |= renew(order, machine);
      }
    }
  };
  if (const MachineState* machine = plant_.machine(lessons.machine)) {
    estimates.note_speeds(machine->spec);
    renew_all("", machine);
  }
  if (const auto product = plant_.products.find(lessons.product); product != plant_.products.end()) {
    estimates.note_routing(plant_, product->second.spec);
    renew_all(lessons.product, nullptr);
  }
  if (const auto order = plant_.orders.find(lessons.amended); order != plant_.orders.end()) {
    estimates.note_routing(plant_, order->second.spec);
    // Any other is among the touched ones.
    if (lessons.is_new) {
      learned_.record.note_arrival(order->first);
      changed |= renew(order->second);
    }
  }
  for (const RunRecord& record : std::span(changes_.runs).subspan(first_run)) {
    const auto order = plant_.orders.find(record.order);
    if (order != plant_.orders.end() && estimates.learn(plant_, order->second.spec, record))
      renew_all(record.product, plant_.machine(record.run.machine));
  }
  for (const std::string& id : lessons.touched) {
    const auto order = plant_.orders.find(id);
    if (order == plant_.orders.end()) continue;
    learned_.record.follow(plant_, order->second);
    changed |= renew(order->second);
  }
  return changed;
}

bool Shop::renew(OrderState& order, const MachineState* only) {
  if (order.closed()) return false;
  const auto estimated = [this](const Order& spec, const Operation& operation, const Machine& machine) {
    return learned_.estimates.expect(plant_, spec, operation, machine).factor;
  };
  const bool changed = rules_.other_factors       ? renew_factors(plant_, order, rules_.other_factors, only)
                       : rules_.plan_by_estimates ? renew_factors(plant_, order, estimated, only)
                                                  : !std::exchange(order.factors, {}).empty();
  if (changed) changes_.orders.insert(order.spec.id);
  return changed;
}

void Shop::renew_all_factors() {
  for (auto& [id, order] : plant_.orders) renew(order);
}

}  // namespace batsched

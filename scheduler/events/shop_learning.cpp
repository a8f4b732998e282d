#include "scheduler/events/shop.h"

// How the shop's events reach its estimates, and its estimates the orders.
namespace batsched {

bool Shop::learn(const Redefined& redefined, std::size_t first_run) {
  const std::set<std::string> edited = std::exchange(records_.edited_orders_, {});
  if (!rules_.learns) return false;
  TimeEstimates& estimates = learned_.estimates;
  Plant& plant = records_.plant_;
  bool changed = false;
  const auto renew_all = [&](const std::string& product, const MachineState* machine) {
    if (!rules_.plan_by_estimates) return;
    for (auto& [id, order] : plant.orders) {
      if (!product.empty() && order.spec.product == product) {
        changed |= renew(order);
      } else if (machine != nullptr) {
        changed |= renew(order, machine);
      }
    }
  };
  if (const MachineState* machine = plant.machine(redefined.machine)) {
    estimates.note_speeds(machine->spec);
    renew_all("", machine);
  }
  if (const auto product = plant.products.find(redefined.product); product != plant.products.end()) {
    estimates.note_routing(plant, product->second.spec);
    renew_all(redefined.product, nullptr);
  }
  if (const auto order = plant.orders.find(redefined.order); order != plant.orders.end()) {
    estimates.note_routing(plant, order->second.spec);
    // Any other is among the edited ones.
    if (redefined.is_new_order) {
      learned_.history.note_arrival(order->first);
      changed |= renew(order->second);
    }
  }
  for (const RunRecord& record : std::span(records_.changes_.runs).subspan(first_run)) {
    const auto order = plant.orders.find(record.order);
    if (order != plant.orders.end() && estimates.learn(plant, order->second.spec, record))
      renew_all(record.product, plant.machine(record.run.machine));
  }
  for (const std::string& id : edited) {
    const auto order = plant.orders.find(id);
    if (order == plant.orders.end()) continue;
    learned_.history.follow(plant, order->second);
    changed |= renew(order->second);
  }
  return changed;
}

bool Shop::renew(OrderState& order, const MachineState* only) {
  if (order.closed()) return false;
  const auto estimated = [this](const Order& spec, const Operation& operation, const Machine& machine) {
    return learned_.estimates.expect(plant(), spec, operation, machine).factor;
  };
  const bool changed = rules_.other_factors       ? renew_factors(plant(), order, rules_.other_factors, only)
                       : rules_.plan_by_estimates ? renew_factors(plant(), order, estimated, only)
                                                  : !std::exchange(order.factors, {}).empty();
  if (changed) records_.changes_.orders.insert(order.spec.id);
  return changed;
}

void Shop::renew_all_factors() {
  for (auto& [id, order] : records_.plant_.orders) renew(order);
}

}  // namespace batsched

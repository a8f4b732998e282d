#include "daemon/observation/order_facts.h"

#include "scheduler/model/user_data.h"

namespace batsched {
namespace {

OrderFacts facts_of(const OrderState& order) {
  const Order& spec = order.spec;
  OrderFacts facts{spec.product,        spec.quantity, spec.rush, order.status(), user_data_text(spec.data),
                   order.yield.received};
  for (const auto& [id, progress] : order.progress) {
    if (progress.is_on_machine())
      facts.begun[id] = {progress.phase, progress.machine, progress.holds, progress.pieces()};
  }
  return facts;
}

}  // namespace

double OrderFacts::lot_of(const std::string& operation) const {
  const auto found = received.find(operation);
  return found != received.end() ? found->second : quantity;
}

FactsByOrder updated_facts(FactsByOrder facts, const Plant& plant, const std::set<std::string>& changed) {
  for (const std::string& id : changed) {
    const auto found = plant.orders.find(id);
    if (found == plant.orders.end() || (found->second.closed() && !found->second.has_running_work())) {
      facts.erase(id);
    } else {
      facts[id] = std::make_shared<const OrderFacts>(facts_of(found->second));
    }
  }
  return facts;
}

}  // namespace batsched

#include "scheduler/shop/shop.h"

#include <fmt/format.h>

#include "scheduler/model/ids.h"
#include "scheduler/shop/handling.h"
#include "scheduler/text/text.h"

namespace batsched {

Shop::Shop(Plant plant, Archive archive, Experience experience)
    : plant_(std::move(plant)), archive_(std::move(archive)), experience_(std::move(experience)) {
  for (const auto& [id, order] : plant_.orders) {
    if (!order.closed()) recall_awaited_orders(order.spec);
  }
}

Outcome Shop::apply(const Event& event, const Schedule& plan) { return Handling(*this, event, plan).run(); }

Shop Shop::copy_for(const Order* order) const {
  Shop copy(*this);
  if (order != nullptr) {
    copy.apply({.type = EventType::kOrderQuote, .definition = *order});
    // The quote is for new work, whatever has had that id.
    std::erase_if(copy.plant_.orders,
                  [&](const auto& entry) { return are_namesakes(entry.first, order->id) && entry.second.closed(); });
  }
  copy.archive_ = {};
  return copy;
}

Changes Shop::take_changes() {
  changes_.beliefs = experience_.beliefs.take_changes();
  changes_.forecasts = experience_.record.take_changes();
  return std::exchange(changes_, {});
}

std::string Shop::explain_wait(const Outcome& outcome) const {
  const std::string kind = outcome.awaits.substr(0, outcome.awaits.find(' '));
  const auto nearest_in = [&](const auto& known) {
    std::vector<std::string_view> ids;
    for (const auto& [id, state] : known) {
      if (!was_removed(state)) ids.push_back(id);
    }
    if (ids.empty()) return outcome.reason;
    return fmt::format("{}; the nearest is '{}'", outcome.reason, nearest(outcome.awaits.substr(kind.size() + 1), ids));
  };
  return kind == "machine"    ? nearest_in(plant_.machines)
         : kind == "resource" ? nearest_in(plant_.resources)
         : kind == "product"  ? nearest_in(plant_.products)
                              : nearest_in(plant_.orders);
}

void Shop::configure(const date::time_zone* zone, ShopRules rules) {
  plant_.zone = zone;
  rules_ = std::move(rules);
  renew_all_factors();
}

OrderState* Shop::find_order(const std::string& id) {
  if (const auto found = plant_.orders.find(id); found != plant_.orders.end()) return &found->second;
  std::optional<OrderState> archived = archive_.order && !is_removed(id) ? archive_.order(id) : std::nullopt;
  return archived ? &(plant_.orders[id] = std::move(*archived)) : nullptr;
}

std::optional<Deed> Shop::find_deed(const std::string& id) const {
  if (const auto found = changes_.deeds.find(id); found != changes_.deeds.end()) return found->second;
  return archive_.deed ? archive_.deed(id) : std::nullopt;
}

void Shop::recall_awaited_orders(const Order& order) {
  for (const std::string& id : order.after_orders) {
    if (const auto number = as_number(id); find_order(id) == nullptr && number) unknown_awaited_.emplace(*number);
  }
}

void Shop::forget_machine(const std::string& id) {
  changes_.machines.insert(id);
  plant_.machines.erase(id);
}

void Shop::forget_resource(const std::string& id) {
  changes_.resources.insert(id);
  plant_.resources.erase(id);
}

void Shop::forget_closed_orders() {
  std::set<std::string> awaited;
  for (const auto& [id, order] : plant_.orders) {
    const auto& others = order.spec.after_orders;
    if (!others.empty() && !order.closed()) awaited.insert(others.begin(), others.end());
  }
  std::erase_if(plant_.orders, [&](const auto& entry) {
    return entry.second.closed() && !entry.second.has_running_work() && !awaited.contains(entry.first);
  });
}

}  // namespace batsched

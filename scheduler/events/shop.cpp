#include "scheduler/events/shop.h"

#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/ids.h"
#include "scheduler/text/text.h"

namespace batsched {

Shop::Shop(Plant plant, Archive archive, Learned learned)
    : plant_(std::move(plant)), archive_(std::move(archive)), learned_(std::move(learned)) {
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
  changes_.estimates = learned_.estimates.take_changes();
  changes_.forecasts = learned_.record.take_changes();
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

std::map<std::string, UndoRecord> Shop::find_undo_records(const std::string& id) const {
  std::map<std::string, UndoRecord> undo_records(changes_.undo_records.lower_bound(id),
                                                 changes_.undo_records.lower_bound(id + '\1'));
  if (archive_.undo_records) undo_records.merge(archive_.undo_records(id));
  return undo_records;
}

void Shop::recall_awaited_orders(const Order& order) {
  for (const std::string& id : order.after_orders) {
    followers_[id].insert(order.id);
    if (const auto number = as_number(id); find_order(id) == nullptr && number) unknown_awaited_.emplace(*number);
  }
}

/// It looks among the order's parts and among its assemblies by turns, and stops when either side has no more. So a
/// chain costs little more than its length, in whatever sequence its orders come.
bool Shop::closes_a_cycle(const Order& order) {
  const auto lists = [](const Order& one, const std::string& id) {
    return std::ranges::count(one.after_orders, id) > 0;
  };
  const auto open_order = [&](const std::string& id) -> const Order* {
    const OrderState* state = find_order(id);
    return state != nullptr && !state->closed() ? &state->spec : nullptr;
  };
  std::set<std::string_view> seen_parts;
  std::set<std::string_view> seen_assemblies;
  std::vector<const Order*> parts{&order};
  std::vector<const Order*> assemblies{&order};
  while (!parts.empty() && !assemblies.empty()) {
    const Order* part = parts.back();
    const Order* assembly = assemblies.back();
    parts.pop_back();
    assemblies.pop_back();
    if (lists(*part, order.id) || lists(order, assembly->id)) return true;
    for (const std::string& id : part->after_orders) {
      if (const Order* next = seen_parts.insert(id).second ? open_order(id) : nullptr) parts.push_back(next);
    }
    const auto followers = followers_.find(assembly->id);
    if (followers == followers_.end()) continue;
    for (const std::string& id : followers->second) {
      const Order* next = open_order(id);
      if (next != nullptr && lists(*next, assembly->id) && seen_assemblies.insert(id).second)
        assemblies.push_back(next);
    }
  }
  return false;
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
  followers_.clear();
  for (const auto& [id, order] : plant_.orders) {
    if (order.spec.after_orders.empty() || order.closed()) continue;
    for (const std::string& awaited : order.spec.after_orders) followers_[awaited].insert(id);
  }
  std::erase_if(plant_.orders, [&](const auto& entry) {
    return entry.second.closed() && !entry.second.has_running_work() && !followers_.contains(entry.first);
  });
}

}  // namespace batsched

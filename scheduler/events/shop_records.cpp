#include "scheduler/events/shop_records.h"

#include <fmt/format.h>

#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"

namespace batsched {

ShopRecords::ShopRecords(Plant plant, Archive archive) : plant_(std::move(plant)), archive_(std::move(archive)) {
  for (const auto& [id, order] : plant_.orders) {
    if (!order.closed()) link(order.spec);
  }
}

const OrderState* ShopRecords::find_order(const std::string& id) {
  if (const auto found = plant_.orders.find(id); found != plant_.orders.end()) return &found->second;
  std::optional<OrderState> archived = archive_.order && !is_removed(id) ? archive_.order(id) : std::nullopt;
  return archived ? &(plant_.orders[id] = std::move(*archived)) : nullptr;
}

std::vector<std::string> ShopRecords::orders_like(const std::string& id) const {
  std::vector<std::string> namesakes = namesakes_in(plant_.orders, id);
  const auto number = as_number(id);
  for (std::string& archived : number&& archive_.namesakes ? archive_.namesakes(*number) : std::vector<std::string>()) {
    if (!plant_.orders.contains(archived) && !is_removed(archived)) namesakes.push_back(std::move(archived));
  }
  std::ranges::sort(namesakes);
  return namesakes;
}

std::vector<const Order*> ShopRecords::followers_of(const std::string& id) {
  std::vector<const Order*> followers;
  for (const std::string& other_id : followers_[id]) {
    const OrderState* other = find_order(other_id);
    if (other != nullptr && !other->closed() && std::ranges::count(other->spec.after_orders, id) > 0)
      followers.push_back(&other->spec);
  }
  return followers;
}

/// It looks among the order's parts and among its assemblies by turns, and stops when either side has no more. So a
/// chain costs little more than its length, in whatever sequence its orders come.
bool ShopRecords::closes_a_cycle(const Order& order) {
  std::set<std::string_view> seen_parts;
  std::set<std::string_view> seen_assemblies;
  std::vector<const Order*> parts{&order};
  std::vector<const Order*> assemblies{&order};
  while (!parts.empty() && !assemblies.empty()) {
    const Order* part = parts.back();
    const Order* assembly = assemblies.back();
    parts.pop_back();
    assemblies.pop_back();
    if (std::ranges::count(part->after_orders, order.id) + std::ranges::count(order.after_orders, assembly->id) > 0)
      return true;
    for (const std::string& id : part->after_orders) {
      const OrderState* next = seen_parts.insert(id).second ? find_order(id) : nullptr;
      if (next != nullptr && !next->closed()) parts.push_back(&next->spec);
    }
    for (const Order* next : followers_of(assembly->id)) {
      if (seen_assemblies.insert(next->id).second) assemblies.push_back(next);
    }
  }
  return false;
}

std::map<std::string, UndoRecord> ShopRecords::find_undo_records(const std::string& id) const {
  std::map found(changes_.undo_records.lower_bound(id), changes_.undo_records.lower_bound(id + '\1'));
  if (archive_.undo_records) found.merge(archive_.undo_records(id));
  return found;
}

ProductState& ShopRecords::edit_product(const std::string& id) {
  changes_.products.insert(id);
  return plant_.products[id];
}

OrderState& ShopRecords::edit_order(const std::string& id) {
  changes_.orders.insert(id);
  const auto [order, is_new] = plant_.orders.try_emplace(id);
  if (!is_new) edited_orders_.insert(id);
  if (watch) watch->note(id, order->second);
  if (undo && !undo->after.orders.contains(id))
    (is_new ? undo->after : undo->before).orders.try_emplace(id, order->second);
  return order->second;
}

bool ShopRecords::adjust_order(const std::string& id, const std::function<bool(OrderState&)>& change) {
  const bool changed = change(plant_.orders.at(id));
  if (changed) changes_.orders.insert(id);
  return changed;
}

void ShopRecords::erase_product(const std::string& id) {
  changes_.products.insert(id);
  plant_.products.erase(id);
}

void ShopRecords::erase_order(const std::string& id) {
  changes_.orders.insert(id);
  if (const auto number = as_number(id)) unknown_awaited_.emplace(*number);
  operations_.reset();
  plant_.orders.erase(plant_.orders.find(id));
}

void ShopRecords::reserve_room_for(const Order& order) {
  const std::size_t more = order.routing.operations.size();
  if (!operations_ || *operations_ + more > limits::kOpenOperations) {
    operations_ = 0;
    for (const auto& [id, other] : plant_.orders) {
      if (id != order.id && !other.closed()) *operations_ += other.spec.routing.operations.size();
    }
  }
  if (*operations_ + more > limits::kOpenOperations)
    throw InputError("operations",
                     fmt::format("the shop would pass the limit of {} open operations", limits::kOpenOperations));
  *operations_ += more;
}

void ShopRecords::link(const Order& order, bool is_reopened) {
  if (is_reopened) operations_.reset();
  for (const std::string& id : order.after_orders) {
    followers_[id].insert(order.id);
    if (const auto number = as_number(id); find_order(id) == nullptr && number) unknown_awaited_.emplace(*number);
  }
}

void ShopRecords::introduce_order(const std::string& id) {
  const auto number = as_number(id);
  if (!number || unknown_awaited_.erase(std::string(*number)) == 0) return;
  for (auto& [order_id, order] : plant_.orders) {
    for (std::string& awaited : order.spec.after_orders) {
      if (order.closed() || order_id == id || !are_namesakes(awaited, id) || plant_.orders.contains(awaited)) continue;
      awaited = id;
      followers_[id].insert(order_id);
      changes_.orders.insert(order_id);
    }
  }
}

}  // namespace batsched

#include <fmt/format.h>

#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/shop/handling.h"

namespace batsched {
namespace {

/// An amendment cannot take work off a machine: running operations that it leaves out stay, tied to nothing.
std::vector<std::string> keep_running_work(const OrderState& old, Order& amended) {
  std::vector<std::string> kept;
  auto& operations = amended.routing.operations;
  for (Operation operation : old.spec.routing.operations) {
    const auto same_id = [&](const Operation& other) { return other.id == operation.id; };
    if (old.progress_of(operation).phase != Phase::kRunning ||
        std::any_of(operations.begin(), operations.end(), same_id))
      continue;
    kept.push_back(operation.id);
    operation.anywhere = true;
    operation.after.reset();
    operations.push_back(std::move(operation));
  }
  return kept;
}

/// An order sent by product is the same order, even if the product has changed since it took its copy.
bool restates(const Order& sent, const Order& stored) {
  Order whole = sent;
  if (whole.routing.operations.empty()) whole.routing = stored.routing;
  return whole == stored;
}

}  // namespace

void Handling::set_product() {
  const auto& spec = std::get<Product>(event_.definition);
  precedence_of(spec.routing);
  ProductState& product = plant_.products[spec.id];
  if (!claim(product.spec_stamp)) return;
  product.spec = spec;
  shop_.changes_.products.insert(spec.id);
  outcome_.provides = "product " + spec.id;
}

Order Handling::complete_order() {
  Order order = std::get<Order>(event_.definition);
  if (order.routing.operations.empty()) {
    const auto product = plant_.products.find(order.product);
    if (product == plant_.products.end()) throw NotYetKnown{"product", order.product};
    order.routing = product->second.spec.routing;
  }
  precedence_of(order.routing);
  for (const Operation& operation : order.routing.operations) {
    if (nominal_time(order, operation) <= limits::kDuration) continue;
    throw InputError("quantity", fmt::format("operation '{}' would take longer than the limit of {}", operation.id,
                                             duration_text(limits::kDuration)));
  }
  return order;
}

void Handling::check_order_chain(const Order& order) {
  std::vector<std::string> open = order.after_orders;
  std::set<std::string> seen;
  while (!open.empty()) {
    const std::string id = std::move(open.back());
    open.pop_back();
    if (id == order.id)
      throw InputError("after_orders", fmt::format("precedence cycle: order '{}' would wait for itself", id));
    const OrderState* other = seen.insert(id).second ? shop_.find_order(id) : nullptr;
    if (other == nullptr || other->closed()) continue;
    open.insert(open.end(), other->spec.after_orders.begin(), other->spec.after_orders.end());
  }
}

void Handling::check_room_for(const Order& order) {
  const std::size_t more = order.routing.operations.size();
  std::optional<std::size_t>& count = shop_.operations_;
  if (!count || *count + more > limits::kOpenOperations) {
    count = 0;
    for (const auto& [id, other] : plant_.orders) {
      if (id != order.id && !other.closed()) *count += other.spec.routing.operations.size();
    }
  }
  if (*count + more > limits::kOpenOperations) {
    throw InputError("operations",
                     fmt::format("the shop would pass the limit of {} open operations", limits::kOpenOperations));
  }
  *count += more;
}

void Handling::set_order() {
  const auto& sent = std::get<Order>(event_.definition);
  OrderState* old = shop_.find_order(sent.id);
  if (old != nullptr && old->pruned()) {
    return warn(fmt::format("order '{}' was {} long ago and stays so; new work needs a new id", sent.id,
                            name_of(old->status())));
  }
  if (old != nullptr && (is_older_than(old->spec_stamp) || restates(sent, old->spec))) {
    // A repeat with no time of its own is not worth a write.
    if (stamp_.reported && claim(old->spec_stamp)) shop_.changes_.orders.insert(sent.id);
    return;
  }
  // An amendment from before the order closed has only arrived late.
  const bool overtaken = old != nullptr && old->cancelled && is_older_than(old->cancel_stamp);
  if (old != nullptr && old->closed() && !overtaken) {
    throw InputError(
        "id", fmt::format("order '{}' is {}; send order.reopen before changing it", sent.id, name_of(old->status())));
  }
  Order spec = complete_order();
  check_order_chain(spec);
  check_room_for(spec);
  if (old != nullptr) {
    for (const std::string& id : keep_running_work(*old, spec))
      warn(fmt::format("operations: '{}' is running, so it stays", id));
  }
  OrderState& order = plant_.orders[spec.id];
  shop_.changes_.orders.insert(spec.id);
  outcome_.provides = "order " + spec.id;
  order.spec_stamp = stamp_;
  if (spec == order.spec) return;
  if (old == nullptr) order.arrived_at = event_.received;
  order.placed_at = event_.received;
  order.precedence = precedence_of(spec.routing);
  order.spec = std::move(spec);
  changed();
}

void Handling::cancel_order() {
  OrderState& order = known_order();
  if (order.status() == OrderStatus::kFinished) return warn("the order is finished and stays so");
  if (claim(order.cancel_stamp) && !std::exchange(order.cancelled, true)) changed();
}

void Handling::hold_order(bool held) {
  OrderState& order = known_order();
  if (!claim(order.hold_stamp) || std::exchange(order.held, held) == held) return;
  if (order.closed()) warn(fmt::format("the order is {} and stays so", name_of(order.status())));
  order.placed_at = event_.received;
  changed();
}

void Handling::reopen_order() {
  OrderState& order = known_order();
  if (!claim(order.cancel_stamp) || !order.closed()) return;
  if (std::exchange(order.cancelled, false)) changed();
  if (order.closed()) {
    // The finish to undo is the one that closed the order.
    Progress* last = nullptr;
    for (const int index : order.precedence.sorted) {
      Progress& progress = order.progress[order.spec.routing.operations[index].id];
      if (last == nullptr || progress.end >= last->end) last = &progress;
    }
    if (last == nullptr || !claim(last->phase_stamp)) return;
    requeue(order, *last, true);
  }
  shop_.recall_awaited_orders(order.spec);
  shop_.operations_.reset();
  order.placed_at = event_.received;
  changed();
}

}  // namespace batsched

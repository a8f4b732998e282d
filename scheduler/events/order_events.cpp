#include <fmt/format.h>

#include "scheduler/events/amendment.h"
#include "scheduler/events/handling.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// Whether it is the same order but for the routing that it leaves to its product.
bool restates(Order sent, const Order& stored) {
  if (sent.routing.operations.empty()) sent.routing = stored.routing;
  return sent == stored;
}

/// An export's remarks change from day to day, and no plan depends on them.
Order without_data(Order order) {
  order.data.clear();
  for (Operation& operation : order.routing.operations) operation.data.clear();
  return order;
}

}  // namespace

/// Throws if it is broken.
void Handling::warn_of_routing(const Routing& routing) {
  const Precedence precedence = precedence_of(routing);
  for (int index = 0; index < std::ssize(routing.operations); ++index) {
    const Operation& operation = routing.operations[index];
    warn_of_unmet(operation.needs);
    for (const MachineChoice& choice : operation.machines) {
      for (const auto& [person, time] : choice.time_by) warn_of_unmet({{.resources = {person}}});
    }
    for (const int before : precedence.before[index]) {
      if (routing.operations[before].transfer > 0 && precedence.in_span[index])
        warn(fmt::format("transfer: operation '{}' hands on its whole lot, as a span follows it",
                         routing.operations[before].id));
    }
  }
}

void Handling::set_product() {
  Product spec = std::get<Product>(event_.definition);
  outcome_.subject = spec.id = product_named(spec.id, Use::kDefines);
  if (const auto old = plant_.products.find(spec.id); old != plant_.products.end())
    respell_operations(spec.routing, old->second.spec.routing, false);
  warn_of_routing(spec.routing);
  ProductState& product = plant_.products[spec.id];
  if (!claim(product.spec_stamp)) return;
  shop_.changes_.products.insert(spec.id);
  outcome_.provides = "product " + spec.id;
  if (say_the_same(spec.routing, product.spec.routing)) spec.routing = product.spec.routing;
  outcome_.noted = product.spec != spec;
  if (outcome_.noted) shop_.lessons_.product = spec.id;
  product.spec = std::move(spec);
}

/// For an order that is sent by product: the product's present routing, unless work has begun on its own.
void Handling::take_routing(Order& order, const OrderState* old) {
  if (!order.routing.operations.empty()) return;
  const auto product = plant_.products.find(order.product);
  if (product == plant_.products.end()) {
    if (old == nullptr || old->spec.product != order.product) throw NotYetKnown{"product", order.product};
    order.routing = old->spec.routing;
    return;
  }
  order.routing = product->second.spec.routing;
  respell_machines(order.routing);
  if (old == nullptr || !old->has_begun() || order.routing == old->spec.routing) return;
  warn(
      fmt::format("product: the order has begun, so it keeps its own routing and not the present one of '{}'; "
                  "send its operations to change them",
                  order.product));
  order.routing = old->spec.routing;
}

void Handling::check_quote() {
  Order order = order_as_known(std::get<Order>(event_.definition));
  take_routing(order, nullptr);
  check_order(order);
}

void Handling::check_order(const Order& order) {
  warn_of_routing(order.routing);
  for (const Operation& operation : order.routing.operations) {
    if (nominal_time(order, operation) <= limits::kDuration) continue;
    throw InputError("quantity", fmt::format("operation '{}' would take longer than the limit of {}", operation.id,
                                             duration_text(limits::kDuration)));
  }
  const OrderState* old = shop_.find_order(order.id);
  const bool same_links = old != nullptr && !old->closed() && old->spec.after_orders == order.after_orders;
  if (!same_links && shop_.closes_a_cycle(order))
    throw InputError("after_orders", fmt::format("precedence cycle: order '{}' would wait for itself", order.id));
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

void Handling::set_order(Order sent) {
  Order spec = order_as_known(std::move(sent));
  OrderState* old = shop_.find_order(spec.id);
  if (old != nullptr && old->pruned()) {
    return warn(fmt::format("order '{}' was {} long ago and stays so; new work needs a new id", spec.id,
                            name_of(old->status())));
  }
  if (old != nullptr && !spec.routing.operations.empty()) keep_finished_work(*old, spec.routing);
  if (old != nullptr && say_the_same(spec.routing, old->spec.routing)) spec.routing = old->spec.routing;
  const bool settled =
      old != nullptr && (is_older_than(old->spec_stamp) || (old->closed() && restates(spec, old->spec)));
  if (!settled) {
    // An amendment from before the order closed has only arrived late. One that is undone may be what closed it.
    if (old != nullptr && old->closed() && !is_undo(event_.type) &&
        !(old->cancelled && is_older_than(old->cancel_stamp))) {
      throw InputError(
          "id", fmt::format("order '{}' is {}; send order.reopen before changing it", spec.id, name_of(old->status())));
    }
    take_routing(spec, old);
  }
  if (old != nullptr && (settled || spec == old->spec)) {
    // A repeat with no time of its own is not worth a write.
    if ((stamp_.reported || event_.waited) && claim(old->spec_stamp)) shop_.changes_.orders.insert(spec.id);
    return;
  }
  check_order(spec);
  check_room_for(spec);
  if (old != nullptr) {
    touch(*old);
    for (const std::string& id : keep_running_work(*old, spec.routing))
      warn(fmt::format("operations: '{}' is running, so it stays", id));
  }
  OrderState& order = plant_.orders[spec.id];
  shop_.changes_.orders.insert(spec.id);
  outcome_.provides = "order " + spec.id;
  order.spec_stamp = stamp_;
  if (spec != order.spec) amend(order, std::move(spec));
  if (old != nullptr) return;
  order.arrived_at = event_.received;
  introduce_order(order.spec.id);
  if (undo_record_) undo_record_->after.orders[order.spec.id] = order;
}

void Handling::amend(OrderState& order, Order spec) {
  drop_setups(order, &spec);
  // Pieces beyond a quantity that is cut are no longer wanted.
  for (auto& [id, progress] : order.progress) {
    if (spec.quantity < order.spec.quantity && progress.handed_on > spec.quantity) progress.handed_on = spec.quantity;
  }
  const Order before = without_data(order.spec);
  const Order after = without_data(spec);
  if (before.id.empty() || before != after) order.placed_at = event_.received;
  if (before.routing != after.routing || before.product != after.product) order.factors.clear();
  shop_.lessons_.amended = spec.id;
  shop_.lessons_.is_new = order.spec.id.empty();
  order.precedence = precedence_of(spec.routing);
  order.spec = std::move(spec);
  order.yield = yield_of(order);
  shop_.recall_awaited_orders(order.spec);
  changed();
}

void Handling::cancel_order() {
  OrderState& order = known_order();
  if (order.status() == OrderStatus::kFinished) return warn("the order is finished and stays so");
  if (!claim(order.cancel_stamp) || std::exchange(order.cancelled, true)) return;
  drop_setups(order);
  changed();
  std::vector<std::string> freed;
  for (const std::string& id : shop_.followers_[order.spec.id]) {
    const OrderState* other = shop_.find_order(id);
    if (other != nullptr && !other->closed() && std::ranges::count(other->spec.after_orders, order.spec.id) > 0)
      freed.push_back(id);
  }
  if (!freed.empty()) warn(fmt::format("what waited for this order is now planned without it: {}", some_of(freed)));
}

void Handling::hold_order(bool held) {
  OrderState& order = known_order();
  if (!claim(order.hold_stamp) || std::exchange(order.held, held) == held) return;
  if (order.closed()) warn(fmt::format("the order is {} and stays so", name_of(order.status())));
  if (held) {
    drop_setups(order);
    order.held_at = event_.received;
  } else if (const Moment since = waiting_since(order); event_.received > since) {
    order.ages_from = since + std::max<Time>(0, event_.received - std::max(order.held_at, since));
  }
  order.placed_at = event_.received;
  changed();
}

void Handling::reopen_order() {
  OrderState& order = known_order();
  if (!claim(order.cancel_stamp) || !order.closed()) return;
  if (std::exchange(order.cancelled, false)) changed();
  if (order.closed()) {
    // The finish to undo is the one that closed the order.
    const auto end_of = [&](int index) { return order.progress_of(order.spec.routing.operations[index]).end; };
    const auto& sorted = order.precedence.sorted;
    const Subject last = subject_at(
        order, *std::max_element(sorted.rbegin(), sorted.rend(), [&](int a, int b) { return end_of(a) < end_of(b); }));
    if (!claim(last.progress.phase_stamp)) return;
    requeue(last, Keep::kNothing);
  }
  shop_.recall_awaited_orders(order.spec);
  shop_.operations_.reset();
  order.placed_at = event_.received;
  changed();
}

}  // namespace batsched

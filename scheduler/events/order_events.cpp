#include <fmt/format.h>

#include "scheduler/events/amendment.h"
#include "scheduler/events/erp/bookings.h"
#include "scheduler/events/erp/overrides.h"
#include "scheduler/events/handlers.h"
#include "scheduler/events/holds.h"
#include "scheduler/events/setups.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/model/record_fields.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// Whether it is the same order but for the routing that it leaves to its product.
bool restates(Order sent, const Order& stored) {
  if (sent.routing.operations.empty()) sent.routing = stored.routing;
  return sent == stored;
}

/// Also work that was aborted or reopened: its runs are in the history under this id.
bool has_seen_work(const OrderState& order) {
  return order.has_begun() ||
         std::ranges::any_of(order.progress, [](const auto& entry) { return entry.second.last_run.has_value(); });
}

/// Throws if it is broken.
void warn_of_routing(EventContext& ctx, const Routing& routing) {
  const Precedence precedence = precedence_of(routing);
  for (int index = 0; index < std::ssize(routing.operations); ++index) {
    const Operation& operation = routing.operations[index];
    warn_of_unmet(ctx, operation.needs);
    for (const MachineChoice& choice : operation.machines) {
      for (const auto& [person, time] : choice.time_by) warn_of_unmet(ctx, {{.resources = {person}}});
    }
    for (const int before : precedence.before[index]) {
      if (routing.operations[before].transfer > 0 && precedence.in_span[index])
        ctx.warn(fmt::format("transfer: operation '{}' hands on its whole lot, as a span follows it",
                             routing.operations[before].id));
    }
  }
}

/// For an order that is sent by product: the product's present routing, unless work has begun on its own.
void take_routing(EventContext& ctx, Order& order, const OrderState* old) {
  if (!order.routing.operations.empty()) return;
  const auto product = ctx.plant.products.find(order.product);
  if (product == ctx.plant.products.end()) {
    if (old == nullptr || old->spec.product != order.product) throw NotYetKnown{"product", order.product};
    order.routing = old->spec.routing;
    return;
  }
  order.routing = product->second.spec.routing;
  respell_machines(ctx.plant, order.routing);
  if (old == nullptr || !old->has_begun() || order.routing == old->spec.routing) return;
  ctx.warn(
      fmt::format("product: the order has begun, so it keeps its own routing and not the present one of '{}'; "
                  "send its operations to change them",
                  order.product));
  order.routing = old->spec.routing;
}

void check_order(EventContext& ctx, const Order& order) {
  warn_of_routing(ctx, order.routing);
  for (const Operation& operation : order.routing.operations) {
    if (nominal_time(order, operation) <= limits::kDuration) continue;
    throw InputError("quantity", fmt::format("operation '{}' would take longer than the limit of {}", operation.id,
                                             duration_text(limits::kDuration)));
  }
  const OrderState* old = ctx.records.find_order(order.id);
  const bool same_links = old != nullptr && !old->closed() && old->spec.after_orders == order.after_orders;
  if (!same_links && ctx.records.closes_a_cycle(order))
    throw InputError("after_orders", fmt::format("precedence cycle: order '{}' would wait for itself", order.id));
}

void amend(EventContext& ctx, OrderState& order, Order spec) {
  drop_setups(ctx, order, &spec);
  // Pieces beyond a quantity that is cut are no longer wanted.
  for (auto& [id, progress] : order.progress) {
    if (spec.quantity < order.spec.quantity && progress.handed_on > spec.quantity) progress.handed_on = spec.quantity;
  }
  const Order before = without_data(order.spec);
  const Order after = without_data(spec);
  if (before.id.empty() || before != after) order.placed_at = ctx.event.received;
  if (before.routing != after.routing || before.product != after.product) order.factors.clear();
  ctx.redefined.order = spec.id;
  ctx.redefined.is_new_order = order.spec.id.empty();
  order.precedence = precedence_of(spec.routing);
  order.spec = std::move(spec);
  order.yield = yield_of(order);
  ctx.records.link(order.spec);
  ctx.changed();
}

Merged merge_with(EventContext& ctx, const OrderState& old, Order& sent) {
  if (old.overrides.empty()) return {};
  if (sent.routing.operations.empty() && overrides_routing(old)) {
    const Order source = as_in_source(old);
    const bool has_none_to_take =
        old.overrides.contains("product") || old.has_begun() || !ctx.plant.products.contains(sent.product);
    if (sent.product == source.product && has_none_to_take) {
      sent.routing = source.routing;
    } else {
      take_routing(ctx, sent, &old);
    }
  }
  return merge_overrides(old, sent);
}

void set_overrides(EventContext& ctx, const OrderState& order, Overrides overrides) {
  if (overrides == order.overrides) return;
  ctx.records.edit_order(order.spec.id).overrides = std::move(overrides);
  ctx.outcome.noted = true;
}

/// Gives the order its new definition, if that differs.
void define(EventContext& ctx, const event::SetOrder& set, Order spec, const OrderState* old) {
  const bool by_product = spec.routing.operations.empty();
  if (old != nullptr && !by_product) keep_finished_work(*old, spec.routing);
  Merged merged = old != nullptr && set.merge ? merge_with(ctx, *old, spec) : Merged();
  if (old != nullptr && say_the_same(spec.routing, old->spec.routing)) spec.routing = old->spec.routing;
  // An export has the status of a closed order among its data, so that must be free to differ.
  const bool settled =
      old != nullptr && (ctx.is_older_than(old->spec_stamp) ||
                         (old->closed() && (set.merge ? restates(without_data(spec), without_data(old->spec))
                                                      : restates(spec, old->spec))));
  if (!settled) {
    // An amendment from before the order closed has only arrived late. One that is undone may be what closed it.
    if (old != nullptr && old->closed() && !ctx.event.is<event::Undo>() &&
        !(old->cancelled && ctx.is_older_than(old->cancel_stamp))) {
      throw InputError(
          "id", fmt::format("order '{}' is {}; send order.reopen before changing it", spec.id, name_of(old->status())));
    }
    take_routing(ctx, spec, old);
  }
  if (old != nullptr && (settled || spec == old->spec)) {
    // A repeat with no time of its own is not worth a write.
    if (ctx.stamp.reported || ctx.event.waited)
      ctx.records.adjust_order(spec.id, [&](OrderState& order) { return ctx.claim(order.spec_stamp); });
    if (!settled && !set.as_override) set_overrides(ctx, *old, std::move(merged.standing));
    return;
  }
  check_order(ctx, spec);
  ctx.records.reserve_room_for(spec);
  OrderState& order = ctx.records.edit_order(spec.id);
  if (old != nullptr) {
    for (const std::string& id : keep_running_work(*old, spec.routing))
      ctx.warn(fmt::format("operations: '{}' is running, so it stays", id));
  }
  for (const std::string& field : merged.overruled)
    ctx.warn(fmt::format("{}: the source has changed it, so the planner's override is dropped", field));
  if (old != nullptr && set.as_override) {
    // To follow its product's routing is no word of the planner's.
    Order own = spec;
    if (by_product && spec.product == old->spec.product && !overrides_routing(*old)) own.routing = old->spec.routing;
    merged.standing = overrides_after(*old, own, ctx.when);
  }
  order.overrides = std::move(merged.standing);
  ctx.outcome.provides = "order " + spec.id;
  order.spec_stamp = ctx.stamp;
  if (spec != order.spec) amend(ctx, order, std::move(spec));
  if (old != nullptr) return;
  order.arrived_at = ctx.event.received;
  if (!ctx.rules.all_new) ctx.records.introduce_order(order.spec.id);
}

}  // namespace

void handle(EventContext& ctx, const event::SetProduct& set) {
  Product spec = set.spec;
  ctx.outcome.subject = spec.id = product_named(ctx, spec.id, IdUse::kDefines, set.formerly);
  if (const auto old = ctx.plant.products.find(spec.id); old != ctx.plant.products.end())
    respell_operations(spec.routing, old->second.spec.routing, false, set.formerly);
  warn_of_routing(ctx, spec.routing);
  ProductState& product = ctx.records.edit_product(spec.id);
  if (!ctx.claim(product.spec_stamp)) return;
  ctx.outcome.provides = "product " + spec.id;
  if (say_the_same(spec.routing, product.spec.routing)) spec.routing = product.spec.routing;
  ctx.outcome.noted = product.spec != spec;
  if (ctx.outcome.noted) ctx.redefined.product = spec.id;
  product.spec = std::move(spec);
}

void handle(EventContext& ctx, const event::Remove<Product>& remove) {
  const std::string id = product_named(ctx, remove.id);
  const auto product = ctx.plant.products.find(id);
  if (product == ctx.plant.products.end()) throw NotYetKnown{"product", id};
  if (!ctx.is_latest(product->second.spec_stamp)) return;
  std::vector<std::string> orders;
  for (const auto& [order_id, order] : ctx.plant.orders) {
    if (order.spec.product != id || order.closed()) continue;
    if (has_seen_work(order)) throw InputError("product", fmt::format("work on it has begun, in order '{}'", order_id));
    orders.push_back(order_id);
  }
  if (!orders.empty()) ctx.warn(fmt::format("its orders stay, with the routing that they have: {}", some_of(orders)));
  ctx.records.erase_product(id);
  ctx.outcome.noted = true;
}

void handle(EventContext& ctx, const event::SetOrder& set) {
  Order spec = order_as_known(ctx, set.spec, set.formerly);
  const OrderState* old = ctx.records.find_order(spec.id);
  if (old != nullptr && old->pruned()) {
    return ctx.warn(fmt::format("order '{}' was {} long ago and stays so; new work needs a new id", spec.id,
                                name_of(old->status())));
  }
  const std::string id = spec.id;
  const bool is_outdated = old != nullptr && ctx.is_older_than(old->spec_stamp);
  const double former_quantity = old != nullptr ? old->spec.quantity : spec.quantity;
  define(ctx, set, std::move(spec), old);
  if (!is_outdated) book_progress(ctx, id, set.progress, former_quantity, set.formerly);
}

void handle(EventContext& ctx, const event::UpdateOrder& update) {
  const OrderState& old = known_order(ctx, update.spec.id);
  std::set<std::string> revert = update.revert;
  if (revert.contains("operations")) revert.emplace("any_order");
  std::set<std::string> given = update.fields.given;
  const Order source = as_in_source(old);
  Order spec = old.spec;
  for_each_order_field([&](const char* name, auto in) {
    if (given.contains(name)) {
      in(spec) = in(update.spec);
      revert.erase(name);
    } else if (revert.contains(name)) {
      in(spec) = in(source);
      given.emplace(name);
    }
  });
  if (update.merge) spec.data.insert(old.spec.data.begin(), old.spec.data.end());
  // Spans name operations, so those of the old list cannot be meant for a new one that lacks them.
  if (given.contains("operations") && !given.contains("any_order")) {
    std::erase_if(spec.routing.any_order, [&](const std::vector<std::string>& span) {
      return std::ranges::none_of(span,
                                  [&](const std::string& id) { return find_operation(spec.routing, id).has_value(); });
    });
  }
  if (!spec.product.empty() && !given.contains("operations") && !are_namesakes(spec.product, old.spec.product) &&
      (ctx.plant.products.contains(product_named(ctx, spec.product)) || ctx.plant.products.contains(old.spec.product)))
    spec.routing = {};
  if (spec.routing.operations.empty() && spec.product.empty())
    throw InputError("operations", "an order needs operations or a product");
  if (spec.quantity != old.spec.quantity && !given.contains("operations") &&
      std::ranges::none_of(spec.routing.operations, depends_on_pieces) && !spec.routing.operations.empty())
    ctx.warn("quantity: no operation has a time per piece, so the times stay as they are");
  if (ctx.is_older_than(old.spec_stamp)) revert.clear();
  handle(ctx, event::SetOrder{.spec = std::move(spec), .as_override = true, .progress = update.progress});
  // Steps that the floor has begun stay, so the order may still differ from its source.
  Overrides overrides = old.overrides;
  for (const std::string& name : revert) overrides.erase(name);
  set_overrides(ctx, old, std::move(overrides));
}

void handle(EventContext& ctx, const event::Remove<Order>& remove) {
  const OrderState& order = known_order(ctx, remove.id);
  if (!ctx.is_latest(order.spec_stamp)) return;
  if (has_seen_work(order))
    throw InputError("order", "work on it has begun; order.cancel ends it and keeps its history");
  ctx.records.erase_order(order.spec.id);
  ctx.changed();
}

void handle(EventContext& ctx, const event::Quote& quote) {
  Order order = order_as_known(ctx, quote.spec, {});
  take_routing(ctx, order, nullptr);
  check_order(ctx, order);
}

}  // namespace batsched

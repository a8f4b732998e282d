#include "scheduler/events/lookup.h"

#include <fmt/format.h>

namespace batsched {

OrderState& known_order(EventContext& ctx, const std::string& name) {
  const std::string id = ctx.outcome.subject = order_named(ctx, name);
  const OrderState* order = ctx.records.find_order(id);
  if (order == nullptr) throw NotYetKnown{"order", id};
  if (order->pruned())
    throw InputError("order", fmt::format("'{}' was {} long ago and is no longer kept", id, name_of(order->status())));
  return ctx.records.edit_order(id);
}

OperationEdit known_operation(EventContext& ctx, const OperationName& name) {
  const std::string machine = ctx.outcome.subject = asset_named<Machine>(ctx, name.machine);
  OrderState& order = known_order(ctx, name.order);
  const auto index = find_operation(order.spec.routing, name.operation);
  if (!index)
    throw InputError("operation", fmt::format("order '{}' has no operation '{}'", order.spec.id, name.operation));
  const Operation& operation = order.spec.routing.operations[*index];
  if (!machine.empty() && machine != order.progress_of(operation).machine && !ctx.plant.machines.contains(machine))
    throw NotYetKnown{"machine", machine};
  if (std::optional<UndoRecord>& undo = ctx.records.undo; undo && undo->from_the_floor)
    std::tie(undo->order, undo->operation) = std::tie(order.spec.id, operation.id);
  return {order, *index, operation, order.progress[operation.id], machine};
}

OperationEdit edit_operation(OrderState& order, int index) {
  const Operation& operation = order.spec.routing.operations[index];
  return {order, index, operation, order.progress[operation.id]};
}

OperationEdit edit_operation(EventContext& ctx, const OperationView& view) {
  return edit_operation(ctx.records.edit_order(view.order.spec.id), view.index);
}

}  // namespace batsched

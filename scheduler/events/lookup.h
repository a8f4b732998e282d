#pragma once

#include "scheduler/events/naming.h"

// Finds the record that an event names, opens it for editing, and makes it the outcome's subject. Each `known_` throws
// NotYetKnown if there is none.
namespace batsched {

template <class Asset>
auto& known_asset(EventContext& ctx, const std::string& name) {
  const std::string id = ctx.outcome.subject = asset_named<Asset>(ctx, name);
  if (find_present(assets_in<Asset>(ctx.plant), id) == nullptr) throw NotYetKnown{kKindOf<Asset>, id};
  return ctx.records.edit<Asset>(id);
}
OrderState& known_order(EventContext& ctx, const std::string& name);
OperationEdit known_operation(EventContext& ctx, const OperationName& name);

OperationEdit edit_operation(OrderState& order, int index);
OperationEdit edit_operation(EventContext& ctx, const OperationView& view);

/// What is being set up or run on the machine, or with the resource.
template <class Asset>
std::vector<OperationView> work_using(const Plant& plant, const std::string& id) {
  std::vector<OperationView> work;
  for (const auto& [order_id, order] : plant.orders) {
    const auto& operations = order.spec.routing.operations;
    for (const auto& [operation, progress] : order.progress) {
      if (!progress.is_on_machine()) continue;
      if (std::is_same_v<Asset, Machine> ? progress.machine != id
                                         : std::ranges::count(progress.holds, id, &Hold::resource) == 0)
        continue;
      const auto index = find_operation(order.spec.routing, operation);
      if (index && operations[*index].id == operation) work.push_back({order, *index, operations[*index], progress});
    }
  }
  return work;
}

}  // namespace batsched

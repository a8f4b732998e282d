#pragma once

#include "scheduler/model/plant.h"
#include "scheduler/model/record_fields.h"

// Whose word counts for a field of an order: that of whoever has changed it last.
//
// Say the ERP system has the due date 5 March, and a planner makes it 6 March. That is an override, which remembers
// 5 March. A sheet with 5 March then says nothing new, and the override stands. One with 12 March overrules it.
namespace batsched {

/// Calls `visit(name, in)` for each field that can be overridden. `in(order)` is that field of an order.
template <class Visit>
void for_each_order_field(Visit visit) {
  for_each_field(fields_of(Order()), [&]<class Field>(const Field& field) {
    if constexpr (Field::spelling != Spelling::kOwn)
      visit(
          field.name, [field](auto& order) -> auto& { return order.*field.member; });
  });
  for_each_field(fields_of(Routing()), [&](const auto& field) {
    visit(
        field.name, [field](auto& order) -> auto& { return order.routing.*field.member; });
  });
}

/// An export's remarks change from day to day, and no plan depends on them.
Order without_data(Order order);

/// The order with no overrides.
Order as_in_source(const OrderState& order);
bool overrides_routing(const OrderState& order);

/// The overrides that the order has once a planner has made `amended` of it.
Overrides overrides_after(const OrderState& order, const Order& amended, Moment now);

struct Merged {
  Overrides standing;
  std::vector<std::string> overruled;  ///< The fields that have lost the planner's value.
};
/// Puts the overrides that stand into what the source has `sent`. That must have its steps, if `overrides_routing`.
Merged merge_overrides(const OrderState& order, Order& sent);

}  // namespace batsched

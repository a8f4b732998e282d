#pragma once

#include "scheduler/events/context.h"

namespace batsched {

/// It takes the time that is `remaining`, if the floor says that.
void begin_setup(EventContext& ctx, const OperationEdit& subject, std::optional<Time> remaining);
/// Queues an operation again that is being set up. If the setup has not had its time, the machine has no family.
void drop_setup(EventContext& ctx, const OperationEdit& subject);
/// All of the order's, or those for which the `amended` order has no use.
void drop_setups(EventContext& ctx, OrderState& order, const Order* amended = nullptr);
/// Its machine is now set up for this operation.
void note_family(EventContext& ctx, const OperationEdit& subject);

}  // namespace batsched

#include "scheduler/compile/time_passing.h"

namespace batsched {

Time periods_waited(const OrderState& order, Moment now, const Policy& policy) {
  if (policy.patience == 0 || order.held) return 0;
  return std::max<Time>(0, now - waiting_since(order)) / policy.patience;
}

bool slide_calls_for_search(const Plant& plant, const Schedule& before, const Schedule& after, const Policy& policy) {
  const Time notable = std::max(policy.min_gain, kSecond);
  const Time passed = std::max<Time>(0, after.now - before.now);
  const auto is_alike = [&](const PlannedOrder& old, const PlannedOrder& now) {
    if (!old.end || !now.end) return old.end.has_value() == now.end.has_value();
    const OrderState& order = plant.orders.at(now.order);
    return *now.end - *old.end < passed + notable && (old.tardiness() >= notable || now.tardiness() < notable) &&
           periods_waited(order, before.now, policy) == periods_waited(order, after.now, policy);
  };
  return !std::ranges::equal(before.orders, after.orders, is_alike);
}

}  // namespace batsched

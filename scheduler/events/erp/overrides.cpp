#include "scheduler/events/erp/overrides.h"

#include "scheduler/model/input_error.h"

namespace batsched {
namespace {

using Steps = std::vector<Operation>;

template <class Value>
bool differs(const OrderState& /*order*/, const Value& one, const Value& other) {
  return one != other;
}

/// An export may drop a step once it is finished, and has its progress in the data. Neither changes the routing.
bool differs(const OrderState& order, const Steps& one, const Steps& other) {
  const auto open_steps = [&](Steps steps) {
    std::erase_if(steps, [&](const Operation& step) { return order.progress_of(step).phase == Phase::kDone; });
    return without_data({.routing = {std::move(steps)}}).routing;
  };
  return !say_the_same(open_steps(one), open_steps(other));
}

/// Each `merge_field` makes the order's new value of `sent`, and gives whether a change of the planner's is lost.
template <class Value>
bool merge_field(const OrderState& order, const Value& source, const Value& own, Value& sent) {
  if (differs(order, sent, source)) return differs(order, sent, own);
  sent = own;
  return false;
}

bool merge_field(const OrderState& order, const Steps& source, const Steps& own, Steps& sent) {
  if (differs(order, sent, source)) return differs(order, sent, own);
  const Steps fresh = std::exchange(sent, own);
  for (Operation& step : sent) {
    const auto was = std::ranges::find(source, step.id, &Operation::id);
    const auto now = std::ranges::find(fresh, step.id, &Operation::id);
    if (was != source.end() && now != fresh.end() && was->data == step.data) step.data = now->data;
  }
  return false;
}

/// Each key counts as a field.
bool merge_field(const OrderState& /*order*/, const UserData& source, const UserData& own, UserData& sent) {
  const auto at = [](const UserData& data, const std::string& key) { return data.contains(key) ? data.at(key) : ""; };
  UserData keys = source;
  keys.insert(own.begin(), own.end());
  bool lost = false;
  for (const auto& [key, any] : keys) {
    if (at(own, key) == at(source, key)) continue;
    if (at(sent, key) != at(source, key)) {
      lost |= at(sent, key) != at(own, key);
    } else {
      own.contains(key) ? void(sent[key] = own.at(key)) : void(sent.erase(key));
    }
  }
  return lost;
}

bool is_whole(const Routing& routing) {
  try {
    precedence_of(routing);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

Order without_data(Order order) {
  order.data.clear();
  for (Operation& operation : order.routing.operations) operation.data.clear();
  return order;
}

Order as_in_source(const OrderState& order) {
  Order source = order.spec;
  for_each_order_field([&](const char* name, auto in) {
    if (const auto found = order.overrides.find(name); found != order.overrides.end())
      in(source) = in(found->second.source);
  });
  return source;
}

bool overrides_routing(const OrderState& order) {
  bool found = order.overrides.contains("product");
  for_each_field(fields_of(Routing()), [&](const auto& field) { found |= order.overrides.contains(field.name); });
  return found;
}

Overrides overrides_after(const OrderState& order, const Order& amended, Moment now) {
  const Order source = as_in_source(order);
  Overrides overrides = order.overrides;
  for_each_order_field([&](const char* name, auto in) {
    if (in(amended) == in(order.spec)) return;
    if (in(amended) == in(source)) return void(overrides.erase(name));
    Override& entry = overrides[name];
    in(entry.source) = in(source);
    entry.since = now;
  });
  return overrides;
}

Merged merge_overrides(const OrderState& order, Order& sent) {
  const Order source = sent;
  Merged merged;
  for_each_order_field([&](const char* name, auto in) {
    const auto old = order.overrides.find(name);
    if (old == order.overrides.end()) return;
    if (merge_field(order, in(old->second.source), in(order.spec), in(sent))) merged.overruled.emplace_back(name);
    if (in(sent) == in(source)) return;
    Override& entry = merged.standing[name];
    in(entry.source) = in(source);
    entry.since = old->second.since;
  });
  if (sent.routing == source.routing || is_whole(sent.routing)) return merged;
  // The planner's spans do not fit the source's new steps, or the other way round.
  sent.routing = source.routing;
  for_each_field(fields_of(Routing()), [&](const auto& field) {
    if (merged.standing.erase(field.name) > 0) merged.overruled.emplace_back(field.name);
  });
  return merged;
}

}  // namespace batsched

#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/ids.h"
#include "scheduler/model/input_error.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// Also work that was aborted or reopened: its runs are in the history under this id.
bool has_seen_work(const OrderState& order) {
  return order.has_begun() ||
         std::ranges::any_of(order.progress, [](const auto& entry) { return entry.second.last_run.has_value(); });
}

}  // namespace

void Handling::remove_order(OrderState& order) {
  if (!is_latest(order.spec_stamp)) return;
  if (has_seen_work(order))
    throw InputError("order", "work on it has begun; order.cancel ends it and keeps its history");
  const std::string id = order.spec.id;
  plant_.orders.erase(id);
  shop_.operations_.reset();
  if (const auto number = as_number(id)) shop_.unknown_awaited_.emplace(*number);
  changed();
}

void Handling::remove_product() {
  const std::string id = product_named(event_.product);
  const auto product = plant_.products.find(id);
  if (product == plant_.products.end()) throw NotYetKnown{"product", id};
  if (!is_latest(product->second.spec_stamp)) return;
  std::vector<std::string> orders;
  for (const auto& [order_id, order] : plant_.orders) {
    if (order.spec.product != id || order.closed()) continue;
    if (has_seen_work(order)) throw InputError("product", fmt::format("work on it has begun, in order '{}'", order_id));
    orders.push_back(order_id);
  }
  if (!orders.empty()) warn(fmt::format("its orders stay, with the routing that they have: {}", some_of(orders)));
  plant_.products.erase(product);
  shop_.changes_.products.insert(id);
  outcome_.noted = true;
}

}  // namespace batsched

#pragma once

#include <functional>
#include <set>
#include <utility>

#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"
#include "scheduler/shop/event.h"

namespace batsched {

/// The ids of what has changed and is not stored yet.
struct Changes {
  std::set<std::string> machines;
  std::set<std::string> products;
  std::set<std::string> orders;
};

struct ShopRules {
  bool skipped_count_as_done = false;
};

/// The plant, and the one way to change it: events. One thread owns a Shop.
class Shop {
 public:
  /// Finds a closed order that has left memory.
  using Archive = std::function<std::optional<OrderState>(const std::string& id)>;

  explicit Shop(Plant plant = {}, Archive archive = {});

  /// An event that is not applied changes nothing. `plan` tells where an operation was meant to run.
  Outcome apply(const Event& event, const Schedule& plan = {});

  const Plant& plant() const { return plant_; }
  Plant release() { return std::move(plant_); }
  void configure(const date::time_zone* zone, ShopRules rules);
  Changes take_changes() { return std::exchange(changes_, {}); }
  /// Drops the closed orders that nothing refers to. Call it once they are in the archive.
  void forget_closed_orders();

 private:
  friend class Handling;

  OrderState* find_order(const std::string& id);
  void recall_awaited_orders(const Order& order);

  Plant plant_;
  Archive archive_;
  ShopRules rules_;
  Changes changes_;
  std::optional<std::size_t> operations_;  ///< At least as many as are open; counted anew when needed.
};

}  // namespace batsched

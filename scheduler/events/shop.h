#pragma once

#include <utility>

#include "scheduler/events/context.h"

namespace batsched {

/// What the shop has learned from its floor.
struct Learned {
  TimeEstimates estimates;
  ForecastHistory history;
};

/// The plant, and the one way to change it: events. One thread owns a Shop.
class Shop {
 public:
  explicit Shop(Plant plant = {}, Archive archive = {}, Learned learned = {})
      : records_(std::move(plant), std::move(archive)), learned_(std::move(learned)) {}

  /// An event that is not applied changes nothing. `plan` tells where an operation was meant to run.
  Outcome apply(const Event& event, const Schedule& plan = {});

  const Plant& plant() const { return records_.plant(); }
  const Learned& learned() const { return learned_; }
  /// A copy with no archive, for a question. It has the closed orders which `order`, if given, would wait for.
  Shop copy_for(const Order* order) const;
  void use_archive(Archive archive) { records_.archive_ = std::move(archive); }
  /// The reason of an event that waits, with the known name that is nearest to the one that it waits for.
  std::string explain_wait(const Outcome& outcome) const;
  Plant release() { return std::move(records_.plant_); }
  void configure(const date::time_zone* zone, ShopRules rules);
  void renew_all_factors();
  /// See `ForecastHistory::forecast`.
  void note_forecasts(const Schedule& schedule, Moment arrived_by, int most) {
    learned_.history.forecast(plant(), learned_.estimates, schedule, arrived_by, most);
  }
  const Changes& changes() const { return records_.changes_; }
  Changes take_changes();
  /// Drops the closed orders that nothing refers to. Call it once they are in the archive.
  void forget_closed_orders();
  /// A removed machine is remembered for a while, so that an older event cannot bring it back.
  void forget_machine(const std::string& id) { records_.erase<Machine>(id); }
  void forget_resource(const std::string& id) { records_.erase<Resource>(id); }
  void forget_estimate(const StepKey& key) { learned_.estimates.forget(key); }

 private:
  // shop_learning.cpp. Each is true if times to plan have changed.
  bool learn(const Redefined& redefined, std::size_t first_run);
  bool renew(OrderState& order, const MachineState* only = nullptr);

  ShopRecords records_;
  Learned learned_;
  ShopRules rules_;
};

}  // namespace batsched

#pragma once

#include <functional>
#include <set>
#include <utility>

#include "scheduler/events/run_log.h"
#include "scheduler/events/undo_record.h"
#include "scheduler/learning/factors.h"
#include "scheduler/learning/forecast_history.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

namespace batsched {

/// What has changed and is not stored yet. What the plant lacks has been forgotten.
struct Changes {
  std::set<std::string> machines;
  std::set<std::string> products;
  std::set<std::string> orders;
  std::vector<RunRecord> runs;  ///< A later entry of one run replaces an earlier one.
  std::set<std::string> resources;
  std::map<std::string, UndoRecord> undo_records;  ///< By `undo_key`.
  TimeEstimates::Changes estimates;
  ForecastHistory::Changes forecasts;
};

/// What the shop has learned from its floor.
struct Learned {
  TimeEstimates estimates;
  ForecastHistory record;
};

struct ShopRules {
  bool skipped_count_as_done = false;
  bool all_new = false;  ///< Nothing is sent again, as in one file, so 10 and 0010 may both be defined.
  bool learns = true;
  bool plan_by_estimates = false;
  FactorSource other_factors;  ///< For the simulator, in place of the estimates.
};

/// The plant, and the one way to change it: events. One thread owns a Shop.
class Shop {
 public:
  /// The closed orders and the undo records, which have left memory.
  struct Archive {
    std::function<std::optional<OrderState>(const std::string& id)> order;
    std::function<std::vector<std::string>(std::string_view number)> namesakes;
    std::function<std::map<std::string, UndoRecord>(const std::string& id)> undo_records;  ///< By `undo_key`.
  };

  explicit Shop(Plant plant = {}, Archive archive = {}, Learned learned = {});

  /// An event that is not applied changes nothing. `plan` tells where an operation was meant to run.
  Outcome apply(const Event& event, const Schedule& plan = {});

  const Plant& plant() const { return plant_; }
  const Learned& learned() const { return learned_; }
  /// A copy with no archive, for a question. It has the closed orders which `order`, if given, would wait for.
  Shop copy_for(const Order* order) const;
  void use_archive(Archive archive) { archive_ = std::move(archive); }
  /// The reason of an event that waits, with the known name that is nearest to the one that it waits for.
  std::string explain_wait(const Outcome& outcome) const;
  Plant release() { return std::move(plant_); }
  void configure(const date::time_zone* zone, ShopRules rules);
  void renew_all_factors();
  /// See `ForecastHistory::forecast`.
  void note_forecasts(const Schedule& schedule, Moment arrived_by, int most) {
    learned_.record.forecast(plant_, learned_.estimates, schedule, arrived_by, most);
  }
  Changes take_changes();
  /// Drops the closed orders that nothing refers to. Call it once they are in the archive.
  void forget_closed_orders();
  /// A removed machine is remembered for a while, so that an older event cannot bring it back.
  void forget_machine(const std::string& id);
  void forget_resource(const std::string& id);
  void forget_estimate(const StepKey& key) { learned_.estimates.forget(key); }

 private:
  friend class Handling;

  /// What the event at hand has changed that bears on estimates and factors, beside its runs.
  struct Lessons {
    std::string machine;
    std::string product;
    std::string amended;
    bool is_new = false;            ///< The amended order.
    std::set<std::string> touched;  ///< Orders, which may have been finished or reopened.
  };

  // shop_learning.cpp. Each is true if times to plan have changed.
  bool learn(std::size_t first_run);
  bool renew(OrderState& order, const MachineState* only = nullptr);

  OrderState* find_order(const std::string& id);
  /// Those of all topics, by `undo_key`.
  std::map<std::string, UndoRecord> find_undo_records(const std::string& id) const;
  /// The archive still has it, until the change is stored.
  bool is_removed(const std::string& order) const {
    return changes_.orders.contains(order) && !plant_.orders.contains(order);
  }
  void recall_awaited_orders(const Order& order);
  /// Whether, through its `after_orders`, the order would wait for itself.
  bool closes_a_cycle(const Order& order);

  Plant plant_;
  Archive archive_;
  Learned learned_;
  ShopRules rules_;
  Lessons lessons_;
  Changes changes_;
  std::set<std::string> unknown_awaited_;  ///< The numbers in `after_orders` that named no order.
  /// By order: those that wait for it. Until the next `forget_closed_orders` it may list some that no longer do.
  std::map<std::string, std::set<std::string>> followers_;
  std::optional<std::size_t> operations_;  ///< At least as many as are open; counted anew when needed.
};

}  // namespace batsched

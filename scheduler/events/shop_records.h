#pragma once

#include <functional>
#include <set>

#include "scheduler/events/run_log.h"
#include "scheduler/events/undo_record.h"
#include "scheduler/feed/floor_watch.h"
#include "scheduler/learning/forecast_history.h"
#include "scheduler/model/news.h"

// All that a handler can do to the shop.
//
// The plant is given out only as const. To change a record, a handler asks to edit it. That marks the record for the
// next commit, and saves its old state for the feed and for an undo. So no handler can forget any of these.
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
  std::vector<FeedEntry> feed;
  bool erp = false;
};

inline News news_of(const Changes& changes, bool only_reports) {
  return {changes.orders, only_reports ? std::set<std::string>() : changes.machines, changes.resources, only_reports};
}

/// The closed orders and the undo records, which have left memory.
struct Archive {
  std::function<std::optional<OrderState>(const std::string& id)> order;
  std::function<std::vector<std::string>(std::string_view number)> namesakes;
  std::function<std::map<std::string, UndoRecord>(const std::string& id)> undo_records;  ///< By `undo_key`.
};

class ShopRecords {
 public:
  ShopRecords(Plant plant, Archive archive);

  const Plant& plant() const { return plant_; }
  /// Null if it is not known. One that is only in the archive comes back into the plant.
  const OrderState* find_order(const std::string& id);
  /// The ids, also in the archive, that are the same number as this one.
  std::vector<std::string> orders_like(const std::string& id) const;
  /// The open orders that have it in their `after_orders`.
  std::vector<const Order*> followers_of(const std::string& id);
  /// Whether, through its `after_orders`, the order would wait for itself.
  bool closes_a_cycle(const Order& order);
  /// Those of all topics, by `undo_key`.
  std::map<std::string, UndoRecord> find_undo_records(const std::string& id) const;

  // Each `edit` adds the record if it is not there.
  template <class Asset>
  auto& edit(const std::string& id) {
    assets_in<Asset>(changes_).insert(id);
    auto& state = assets_in<Asset>(plant_)[id];
    if (undo) assets_in<Asset>(undo->before).try_emplace(id, state);
    if (watch) watch->note(id, state);
    return state;
  }
  ErpState& edit_erp() {
    changes_.erp = true;
    return plant_.erp;
  }
  ProductState& edit_product(const std::string& id);
  OrderState& edit_order(const std::string& id);
  /// For a change that no undo takes back, such as a new spelling. `change` says whether it has changed the order.
  bool adjust_order(const std::string& id, const std::function<bool(OrderState&)>& change);
  RunLog run_log(OrderState& order, const Operation& operation) { return {plant_, order, operation, changes_.runs}; }
  void keep(const std::string& key, UndoRecord record) { changes_.undo_records[key] = std::move(record); }

  template <class Asset>
  void erase(const std::string& id) {
    assets_in<Asset>(changes_).insert(id);
    assets_in<Asset>(plant_).erase(id);
  }
  void erase_product(const std::string& id);
  void erase_order(const std::string& id);

  /// Counts the order's operations in. Throws InputError if the shop has no room for them.
  void reserve_room_for(const Order& order);
  /// Call it when an order has a new definition, or `is_reopened`. The orders that it waits for come into memory.
  void link(const Order& order, bool is_reopened = false);
  /// Orders that came before a new one may know it by its number. They get its own spelling.
  void introduce_order(const std::string& id);

  /// Set while an undoable event is handled.
  std::optional<UndoRecord> undo;
  /// Set while an event is handled, if the shop keeps a feed.
  std::optional<FloorWatch> watch;

 private:
  friend class Shop;  // Its owner, which takes the changes out and lets closed orders go.

  /// The archive still has it, until the change is stored.
  bool is_removed(const std::string& order) const {
    return changes_.orders.contains(order) && !plant_.orders.contains(order);
  }

  Plant plant_;
  Archive archive_;
  Changes changes_;
  std::set<std::string> edited_orders_;    ///< Since the shop last learned. They may have been finished or reopened.
  std::set<std::string> unknown_awaited_;  ///< The numbers in `after_orders` that named no order.
  /// By order: those that wait for it. Until closed orders are next forgotten, it may list some that no longer do.
  std::map<std::string, std::set<std::string>> followers_;
  std::optional<std::size_t> operations_;  ///< At least as many as are open; counted anew when needed.
};

}  // namespace batsched

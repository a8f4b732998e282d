#pragma once

#include "tests/scheduler/shop_fixture.h"

namespace batsched {

/// A head of four rows makes a schedule of sixteen a large one.
class PatchFixture : public ShopFixture {
 protected:
  PatchFixture() { planner.set_policy(policy); }

  /// As the daemon does it: the planner is told what has changed. False if nothing has.
  bool tell(Event event) {
    shop.take_changes();
    event.received = now;
    if (!shop.apply(event, planner.schedule()).changed) return false;
    news = news_of(shop.changes(), event.is_report());
    planner.tell({.news = news});
    planner.repair(shop.plant(), now, "news");
    return true;
  }
  bool tell(EventBody body) { return tell(Event{std::move(body)}); }

  News news;  ///< The last.
  Policy policy{.head_rows = 4};
};

}  // namespace batsched

#pragma once

#include "tests/scheduler/shop_fixture.h"

namespace batsched {

/// A head of four rows makes a schedule of sixteen a large one.
class PatchFixture : public ShopFixture {
 protected:
  PatchFixture() { planner.set_policy(policy); }

  /// Whether it has changed the shop.
  bool report(EventBody body) {
    shop.take_changes();
    if (!shop.apply({.body = std::move(body), .received = now}, planner.schedule()).changed) return false;
    planner.tell({.reported = shop.changes().orders});
    planner.repair(shop.plant(), now, "report");
    return true;
  }

  Policy policy{.head_rows = 4};
};

}  // namespace batsched

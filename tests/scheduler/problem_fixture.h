#pragma once

#include "scheduler/search/dispatch_rule.h"
#include "tests/scheduler/random_shop.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {

/// A random shop's problem as the daemon searches it. By the seed, it has settled and frozen work, foresight and a pin.
class ProblemFixture : public ShopFixture, public testing::WithParamInterface<int> {
 protected:
  explicit ProblemFixture(int resources = 0) {
    constexpr int kMachines = 4;
    constexpr int kOrders = 8;
    RandomShop draw(GetParam(), kMachines, kOrders, resources);
    for (const Resource& resource : draw.resources(now)) set(resource);
    for (int number = 0; number < kMachines; ++number) set(draw.machine(number, now));
    for (int number = 0; number < kOrders; ++number) {
      if (GetParam() % 2 == 1 && number == kOrders / 2) pass(kHour);
      set(draw.order(number, 4, now));
    }
    if (GetParam() % 3 == 1) send({event::Pin{{"O1", "2", "M0"}, now + kHour}});
    if (GetParam() % 4 > 1) pass(kMinute);
    job = planner.search_job();
  }

  const Problem& problem() const { return job.keyed->problem; }
  Plan any_plan() { return dispatch(problem(), Scale(problem()), DispatchRule::random(random), random); }

  Random random{static_cast<std::uint64_t>(GetParam())};
  SearchJob job;
};

class CrewedProblemFixture : public ProblemFixture {
 protected:
  CrewedProblemFixture() : ProblemFixture(4) {}
};

}  // namespace batsched

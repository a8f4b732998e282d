#include "scheduler/search/dispatch_rule.h"
#include "scheduler/search/rough_cuts/dual_resource_shop.h"
#include "scheduler/timing/timetable.h"
#include "tests/scheduler/random_shop.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

/// A random shop without all that a DualResourceShop leaves out.
class DualResourceShopTest : public ShopFixture, public testing::WithParamInterface<int> {
 protected:
  DualResourceShopTest() {
    RandomShop draw(GetParam(), 4, 8, 3);
    for (const Resource& drawn : draw.resources(now)) set(Resource{drawn.id, drawn.count, drawn.capabilities});
    set(Resource{.id = "crew", .count = 1 + GetParam() % 6});
    for (int number = 0; number < 4; ++number)
      set(Machine{.id = "M" + std::to_string(number), .capabilities = {{"cut", 1}}, .needs = {{{"crew"}}}});
    for (int number = 0; number < 8; ++number) {
      Order order{.id = std::to_string(number), .routing = draw.order(0, 4, now).routing};
      order.routing.parallel = false;
      for (Operation& operation : order.routing.operations) {
        const bool by_person = !operation.machines.empty() && !operation.machines[0].time_by.empty();
        operation.needs.resize(by_person ? 0 : std::min<std::size_t>(1, operation.needs.size()));
        operation.setup = operation.wait_after = 0;
        operation.transfer = 0;
        operation.release.reset();
      }
      set(order);
    }
    snapshot = Planner(kOneShot).first_plan(shop.plant(), now).first;
  }

  const Problem& problem() const { return snapshot.keyed->problem; }

  Snapshot snapshot;
};

TEST_P(DualResourceShopTest, ItsTimesAreThoseOfTheTimetable) {
  ASSERT_TRUE(DualResourceShop::can_hold(problem()));
  const DualResourceShop shop(problem());
  Random random(GetParam());
  Plan plan = dispatch(problem(), Scale(problem()), DispatchRule::random(random), random);
  // Both place a sequence that is sorted by start alike, once nothing can start sooner.
  for (int round = 0;; ++round) {
    ASSERT_LT(round, 50);
    const Timetable timetable(problem(), plan);
    DualResourceShop::Row row = shop.first_row(false);
    std::vector<DualResourceShop::Assignment> assignments;
    std::vector<DualResourceShop::Tick> starts(problem().size());
    bool same = true;
    for (const int task : plan.sequence) {
      assignments.push_back(shop.assignment_of(task, plan.option[task], timetable.booking(task).lanes));
      starts[task] = DualResourceShop::run(assignments.back(), row);
      const DualResourceShop::Tick placed = shop.ticks(static_cast<double>(timetable.slot(task).from));
      ASSERT_LE(starts[task], placed);
      same &= starts[task] == placed;
    }
    if (same) break;
    std::stable_sort(assignments.begin(), assignments.end(),
                     [&](auto& a, auto& b) { return starts[a.task] < starts[b.task]; });
    plan = shop.plan_of(assignments, starts, plan);
    const Timetable repeated(problem(), plan);
    for (const int task : plan.sequence)
      ASSERT_LE(shop.ticks(static_cast<double>(repeated.slot(task).from)), starts[task]);
  }
}

TEST_P(DualResourceShopTest, ItsWalkFindsAFeasiblePlanNoWorseThanTheRules) {
  Random random(GetParam());
  const Plan best = search(problem(), {.budget = {3000}}).best();
  EXPECT_NO_THROW(checked_schedule(shop.plant(), snapshot, best));
  for (int count = 0; count < 20; ++count)
    EXPECT_LE(best.cost.makespan,
              dispatch(problem(), Scale(problem()), DispatchRule::random(random), random).cost.makespan);
}

INSTANTIATE_TEST_SUITE_P(Seeds, DualResourceShopTest, testing::Range(0, 18));

}  // namespace
}  // namespace batsched

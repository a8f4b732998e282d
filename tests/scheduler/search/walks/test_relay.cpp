#include "scheduler/search/dispatch_rule.h"
#include "scheduler/search/walks/relay.h"
#include "scheduler/timing/timetable.h"
#include "tests/scheduler/random_shop.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

/// A random shop without all that a Relay cannot take.
class RelayTest : public ShopFixture, public testing::WithParamInterface<int> {
 protected:
  RelayTest() {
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

TEST_P(RelayTest, ItsTimesAreThoseOfTheTimetable) {
  const std::optional<Relay> found = Relay::of(problem());
  if (!found) FAIL();
  const Relay& relay = *found;
  Random random(GetParam());
  Plan plan = dispatch(problem(), Scale(problem()), DispatchRule::random(random), random);
  // Both place a sequence that is sorted by start alike, once nothing can start sooner.
  for (int round = 0;; ++round) {
    ASSERT_LT(round, 50);
    const Timetable timetable(problem(), plan);
    Relay::Row row = relay.first_row(false);
    std::vector<Relay::Leg> legs;
    std::vector<Relay::Tick> starts(problem().size());
    bool same = true;
    for (const int task : plan.sequence) {
      legs.push_back(relay.leg_of(task, plan.option[task], timetable.booking(task).lanes));
      starts[task] = Relay::run(legs.back(), row);
      const Relay::Tick placed = relay.ticks(static_cast<double>(timetable.slot(task).from));
      ASSERT_LE(starts[task], placed);
      same &= starts[task] == placed;
    }
    if (same) break;
    std::stable_sort(legs.begin(), legs.end(), [&](auto& a, auto& b) { return starts[a.task] < starts[b.task]; });
    plan = relay.plan_of(legs, starts);
    const Timetable repeated(problem(), plan);
    for (const int task : plan.sequence)
      ASSERT_LE(relay.ticks(static_cast<double>(repeated.slot(task).from)), starts[task]);
  }
}

TEST_P(RelayTest, ItsWalkFindsAFeasiblePlanNoWorseThanTheRules) {
  Random random(GetParam());
  const Plan best = search(problem(), {.budget = {3000}}).best();
  EXPECT_NO_THROW(checked_schedule(shop.plant(), snapshot, best));
  for (int count = 0; count < 20; ++count)
    EXPECT_LE(best.cost.makespan,
              dispatch(problem(), Scale(problem()), DispatchRule::random(random), random).cost.makespan);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RelayTest, testing::Range(0, 18));

}  // namespace
}  // namespace batsched

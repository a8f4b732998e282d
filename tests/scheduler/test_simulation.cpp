#include <gmock/gmock.h>

#include "scheduler/shop/simulation/freeze_audit.h"
#include "scheduler/shop/simulation/simulation.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class SimulationTest : public ShopFixture {};

TEST_F(SimulationTest, IncrementalPlansAreCalmAndBeatFifo) {
  const Scenario scenario = make_scenario(built_in_plant(), {.orders = 60}, 3);
  Replanning replanning{.search = {.budget = {100}}};
  const Replanned calm = simulate_planner(scenario, replanning);
  replanning.from_scratch = true;
  EXPECT_EQ(calm.realised.finished, 60);
  EXPECT_EQ(calm.freeze_breaches, 0);
  EXPECT_LT(5 * calm.moved, simulate_planner(scenario, replanning).moved);
  EXPECT_LT(calm.realised.weighted_tardiness, simulate_rule(scenario, {Rule::kFifo}).weighted_tardiness);
}

TEST_F(SimulationTest, TheAuditSeesAFrozenRowMove) {
  set(order_of("A", {step("1", {{"M1", 10}, {"M2", 20}})}));
  const Schedule old = planner.schedule();
  pass(kMinute);
  Schedule next = planner.schedule();
  EXPECT_THAT(freeze_breaches(shop.plant(), old, next, {}), IsEmpty());
  next.rows[0].machine = "M2";
  EXPECT_THAT(freeze_breaches(shop.plant(), old, next, {}), ElementsAre("A/1"));
}

}  // namespace
}  // namespace batsched

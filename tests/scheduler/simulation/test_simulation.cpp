#include <gmock/gmock.h>

#include "scheduler/simulation/freeze_audit.h"
#include "scheduler/simulation/simulation.h"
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

TEST_F(SimulationTest, ItIsNoBreachToLeaveAMachineWhosePersonIsHeldByPausedWork) {
  set(Resource{.id = "Anna"});
  set(Machine{.id = "M2", .needs = {{.resources = {"Anna"}}}});
  set(Machine{.id = "M3", .needs = {{.resources = {"Anna"}}}});
  set(order_of("A", {step("1", {{"M3", 5}})}));
  send({event::Start{{"A", "1", "M3"}}});
  set(order_of("B", {step("1", {{"M1", 600}, {"M2", 10}})}));
  pass(kMinute);
  const Schedule before = planner.schedule();
  ASSERT_EQ(row("B").machine, "M2");
  break_down("M3");
  EXPECT_EQ(row("B").machine, "M1");
  EXPECT_THAT(freeze_breaches(shop.plant(), before, planner.schedule(), Policy()), IsEmpty());
}

TEST_F(SimulationTest, WrongRoutingsLeaveTheRealTimesAsTheyAre) {
  const Scenario right = make_scenario(built_in_plant(), {.orders = 30, .products = true}, 3);
  const Scenario wrong = make_scenario(built_in_plant(), {.orders = 30, .products = true, .wrong = 2}, 3);
  std::vector<double> factors;
  for (std::size_t index = 0; index < right.arrivals.size(); ++index) {
    const Order& order = wrong.arrivals[index].order;
    const Order& truth = right.arrivals[index].order;
    EXPECT_EQ(order.due, truth.due);
    for (const Machine& machine : wrong.machines) {
      const auto time = time_on(order, order.routing.operations[0], machine);
      factors.push_back(wrong.misjudgement.factor(order, order.routing.operations[0], machine.id, 0));
      EXPECT_NEAR(factors.back() * static_cast<double>(time.value_or(0)),
                  time_on(truth, truth.routing.operations[0], machine).value_or(0), 2);
    }
  }
  EXPECT_EQ(std::ranges::min(factors), 0.5);
  EXPECT_EQ(std::ranges::max(factors), 2);
}

TEST_F(SimulationTest, SloppyPeopleReportEverythingButSomeOfItLate) {
  Reporter reporter(1, 0.5);
  for (const bool starts : {true, false}) {
    for (int order = 0; order < 200; ++order) {
      const OperationName on{std::to_string(order)};
      reporter.tell({.body = starts ? EventBody(event::Start{on}) : event::Finish{on}, .received = now}, kHour);
    }
    EXPECT_NEAR(reporter.take(now).size(), starts ? 150 : 200, 25);
    now += kHour;
  }
  EXPECT_NEAR(reporter.take(now + 2 * kHour).size(), 50, 20);
  EXPECT_EQ(reporter.next_report(), kEndOfTime);
}

TEST_F(SimulationTest, TheAuditLetsARowMoveWhoseToolIsGone) {
  set(Resource{.id = "jig"});
  Order order = order_of("A", {step("1", {{"M1", 10}, {"M2", 20}})});
  order.routing.operations[0].needs = {{.resources = {"jig"}}};
  set(order);
  pass(kMinute);
  Schedule next = planner.schedule();
  next.rows[0].machine = "M2";
  shop.apply({.body = event::Down<Resource>{"jig"}, .received = now});
  EXPECT_THAT(freeze_breaches(shop.plant(), planner.schedule(), next, {}), IsEmpty());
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

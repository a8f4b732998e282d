#include <gmock/gmock.h>

#include "scheduler/simulation/simulation.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class RulesTest : public testing::Test {
 protected:
  void arrive(int minute, Order order) {
    order.due = kEpoch;
    scenario.arrivals.push_back({minute * kMinute, std::move(order)});
  }
  double mean_minutes(const RuleSettings& settings) const {
    return simulate_rule(scenario, settings).flow_time / kMinute;
  }

  Scenario scenario{.machines = {{.id = "M1"}, {.id = "M2", .family = "other", .default_setup = 20 * kMinute}}};
};

TEST_F(RulesTest, AMachineIsSetUpWhileTheWorkpieceIsOnItsWay) {
  arrive(0, order_of("A", {step("1", {{"M1", 60}}), step("2", {{"M2", 30}})}));
  for (const Rule rule : {Rule::kFifo, Rule::kSpt, Rule::kEdd, Rule::kAtc}) EXPECT_EQ(mean_minutes({rule}), 90);
  EXPECT_EQ(mean_minutes({.lookahead = -1}), 110);
}

TEST_F(RulesTest, WorkWaitsForAFasterMachineThatIsNearlyFree) {
  arrive(0, order_of("A", {step("1", {{"M1", 30}})}));
  arrive(25, order_of("B", {step("1", {{"M1", 25}, {"M2", 70}})}));
  for (const Rule rule : {Rule::kFifo, Rule::kSpt, Rule::kEdd, Rule::kAtc}) EXPECT_EQ(mean_minutes({rule}), 30);
  EXPECT_EQ(mean_minutes({.patience = 0}), 60);
}

TEST_F(RulesTest, ItDoesNotWaitIfItWouldEndLater) {
  arrive(0, order_of("A", {step("1", {{"M1", 60}})}));
  arrive(10, order_of("B", {step("1", {{"M1", 60}, {"M2", 70}})}));
  EXPECT_EQ(mean_minutes({}), 75);
}

TEST_F(RulesTest, EveryBuiltInPlantFinishesItsOrders) {
  for (const BuiltIn which : {BuiltIn::kJobShop, BuiltIn::kFlowLine, BuiltIn::kCrewShop}) {
    const Scenario drawn = make_scenario(built_in_plant(which), {.orders = 20}, 1);
    EXPECT_EQ(simulate_rule(drawn, {Rule::kAtc}).finished, 20);
    EXPECT_EQ(simulate_planner(drawn, {.search = {.budget = {10}}}).realised.finished, 20);
  }
}

TEST_F(RulesTest, NoOrderArrivesOrFallsDueWhileThePlantIsClosed) {
  const Scenario drawn = make_scenario(built_in_plant(BuiltIn::kCrewShop), {.orders = 100, .load = 0.5}, 1);
  const auto is_in_shifts = [](Time since_start) { return since_start % kDay <= 16 * kHour; };
  for (const Scenario::Arrival& arrival : drawn.arrivals) {
    EXPECT_TRUE(is_in_shifts(arrival.at));
    EXPECT_TRUE(is_in_shifts(arrival.order.due.value_or(kEpoch) - kEpoch));
  }
}

}  // namespace
}  // namespace batsched

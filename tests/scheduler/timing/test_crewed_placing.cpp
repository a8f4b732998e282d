#include <gmock/gmock.h>

#include "tests/scheduler/crew_fixture.h"

namespace batsched {
namespace {

class CrewedPlacingTest : public CrewFixture {
 protected:
  /// Ten pieces go from M1 to M2, two at a time.
  void hand_on(int first_minutes, int second_minutes, int wait_minutes = 0) {
    Order order = lot_of(10, {piecework("1", "M1", first_minutes), piecework("2", "M2", second_minutes)});
    order.routing.operations[0].transfer = 2;
    order.routing.operations[0].wait_after = wait_minutes * kMinute;
    set(order);
  }
  void set_up(const char* id, const char* product, std::optional<std::string> family = {}) {
    Order order = order_of(id, {with_setup(step("1", {{"M1", 10}}), 20)});
    order.product = product;
    order.routing.operations[0].family = std::move(family);
    set(order);
  }
};

TEST_F(CrewedPlacingTest, TheNextStepStartsWithTheFirstPieces) {
  hand_on(3, 5, 4);
  EXPECT_EQ(minutes("A", "2"), span(10, 60));
}

TEST_F(CrewedPlacingTest, AFastStepDoesNotRunOutOfPieces) {
  hand_on(5, 1);
  EXPECT_EQ(minutes("A", "2"), span(42, 52));
}

TEST_F(CrewedPlacingTest, ATransferInsideASpanIsRejected) {
  Order order = lot_of(10, {piecework("1", "M1", 1), piecework("2", "M2", 1)});
  order.routing.operations[0].transfer = 2;
  order.routing.any_order = {{"1", "2"}};
  EXPECT_THAT(set(order).reason, HasSubstr("transfer"));
}

TEST_F(CrewedPlacingTest, AnOwnSetupIsSavedOnlyBehindItsLike) {
  set(Machine{.id = "M1", .default_setup = kHour});
  set_up("A", "flange");
  set_up("B", "flange");
  set_up("C", "");
  set_up("D", "");
  set_up("E", "nut", "brass");
  set_up("F", "bolt", "brass");
  std::vector<Time> setups;
  for (const char* id : {"A", "B", "C", "D", "E", "F"}) setups.push_back(row(id).setup / kMinute);
  EXPECT_THAT(setups, ElementsAre(20, 0, 20, 20, 20, 0));
}

TEST_F(CrewedPlacingTest, AStepWaitsForItsMaterial) {
  Order order = order_of("A", {step("1", {{"M1", 10}}), step("2", {{"M2", 10}})});
  order.routing.operations[1].release = minute(45);
  set(order);
  EXPECT_EQ(minutes("A", "1"), span(0, 10));
  EXPECT_EQ(minutes("A", "2"), span(45, 55));
}

TEST_F(CrewedPlacingTest, TwoBenchesTakeTwoAtOnce) {
  set(Machine{.id = "M1", .capacity = 2});
  for (const auto& [id, time] : {std::pair{"A", 30}, {"B", 20}, {"C", 5}}) job(id, "M1", time, {});
  EXPECT_EQ(minutes("B"), span(0, 20));
  EXPECT_EQ(minutes("C"), span(20, 25));
}

TEST_F(CrewedPlacingTest, ABatchTakesAsLongAsItsLongestMember) {
  bake("A", 60, 6);
  bake("B", 90, 4);
  improve();
  EXPECT_EQ(minutes("A"), span(0, 90));
  EXPECT_EQ(minutes("B"), span(0, 90));
}

TEST_F(CrewedPlacingTest, WhatIsTooMuchOrOfAnotherFamilyGoesApart) {
  bake("A", 60, 6);
  bake("B", 60, 5);
  bake("C", 60, 1, "brass");
  improve();
  EXPECT_EQ(planner.schedule().makespan, 3 * kHour);
}

TEST_F(CrewedPlacingTest, ALargeLoadTakesSeveralRunsAlone) {
  bake("A", 60, 21);
  bake("B", 60, 1);
  improve();
  EXPECT_EQ(row("A").end - row("A").start, 3 * kHour);
  EXPECT_EQ(planner.schedule().makespan, 4 * kHour);
}

TEST_F(CrewedPlacingTest, OnePersonTendsAWholeBatch) {
  set(Machine{.id = "oven", .batch = 10, .needs = {one_of({"Anna"})}});
  bake("A", 60, 5);
  bake("B", 60, 5);
  improve();
  EXPECT_EQ(planner.schedule().makespan, kHour);
}

TEST_F(CrewedPlacingTest, ARunningBatchStaysTogetherAcrossAChangeOfShift) {
  set(Resource{
      .id = "crew", .count = 2, .shifts = {{kAllWeek, 6 * kHour, 7 * kHour}, {kAllWeek, 7 * kHour, 22 * kHour, 1}}});
  set(Machine{.id = "oven", .batch = 10, .needs = {one_of({"crew"})}});
  job("C", "M1", 30, {one_of({"crew"})});
  start("C");
  for (const char* id : {"A", "B"}) bake(id, 120, 5);
  for (const char* id : {"A", "B"}) start(id);
  pass(30 * kMinute);
  send({event::Finish{{"C", "1"}}});
  pass(40 * kMinute);
  EXPECT_EQ(minutes("A"), span(0, 120));
  EXPECT_EQ(minutes("B"), span(0, 120));
}

}  // namespace
}  // namespace batsched

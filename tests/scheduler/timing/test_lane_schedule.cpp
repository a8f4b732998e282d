#include <gmock/gmock.h>

#include "tests/scheduler/crew_fixture.h"

namespace batsched {
namespace {

class LaneScheduleTest : public CrewFixture {};

TEST_F(LaneScheduleTest, OneJigServesOneMachineAtATime) {
  job("A", "M1", 30, {one_of({"jig"})});
  job("B", "M2", 20, {one_of({"jig"})});
  EXPECT_EQ(planner.schedule().makespan, 50 * kMinute);
}

TEST_F(LaneScheduleTest, TwoCopiesServeTwo) {
  set(Resource{.id = "jig", .count = 2});
  job("A", "M1", 30, {one_of({"jig"})});
  job("B", "M2", 20, {one_of({"jig"})});
  EXPECT_EQ(minutes("B"), span(0, 20));
}

TEST_F(LaneScheduleTest, WhoeverIsFreeDoesTheWork) {
  job("A", "M1", 30, {one_of({"Anna"})});
  job("B", "M2", 20, {one_of({"Anna", "Ben"})});
  EXPECT_THAT(holders("B"), ElementsAre("Ben"));
  EXPECT_EQ(minutes("B"), span(0, 20));
}

TEST_F(LaneScheduleTest, OnePersonDoesNotMeetTwoNeeds) {
  job("A", "M1", 30, {one_of({"Anna", "Ben"}), one_of({"Anna"})});
  EXPECT_THAT(holders("A"), ElementsAre("Ben", "Anna"));
}

TEST_F(LaneScheduleTest, ASetterMovesOnWhenTheSetupEnds) {
  for (const char* id : {"M1", "M2"}) {
    set(Machine{.id = id, .needs = {one_of({"Anna"}, During::kSetup)}});
    set(order_of(id, {with_setup(step("1", {{id, 60}}), 10)}));
  }
  EXPECT_EQ(minutes("M1"), span(10, 70));
  EXPECT_EQ(minutes("M2"), span(20, 80));
}

TEST_F(LaneScheduleTest, WorkWithNoSetupNeedsNoSetter) {
  job("A", "M1", 30, {one_of({"Anna"}, During::kSetup)});
  EXPECT_THAT(holders("A"), IsEmpty());
}

TEST_F(LaneScheduleTest, WorkPausesWhileItsWorkerIsAwayAndKeepsItsJig) {
  set(Resource{.id = "Anna", .closed = {{minute(10), minute(40)}}});
  job("A", "M1", 30, {one_of({"Anna"}), one_of({"jig"})});
  planner.set_policy({.settle = 0});
  job("B", "M2", 20, {one_of({"jig"})});
  EXPECT_THAT(row("A").pauses, ElementsAre(Period{minute(10), minute(40)}));
  EXPECT_EQ(minutes("A"), span(0, 60));
  EXPECT_EQ(minutes("B"), span(60, 80));
}

TEST_F(LaneScheduleTest, ACrewOnTwoShiftsCarriesLongWorkThroughBoth) {
  set(Resource{
      .id = "crew", .count = 2, .shifts = {{kAllWeek, 6 * kHour, 7 * kHour}, {kAllWeek, 7 * kHour, 9 * kHour, 1}}});
  job("A", "M1", 120, {one_of({"crew"})});
  job("B", "M2", 50, {one_of({"crew"})});
  EXPECT_EQ(minutes("A"), span(0, 120));
  EXPECT_EQ(minutes("B"), span(0, 50));
}

TEST_F(LaneScheduleTest, LeaveOfOneLeavesTheOther) {
  set(Resource{.id = "crew", .count = 2, .closed = {{minute(0), minute(100), 1}}});
  job("A", "M1", 30, {one_of({"crew"})});
  job("B", "M2", 20, {one_of({"crew"})});
  EXPECT_EQ(planner.schedule().makespan, 50 * kMinute);
}

TEST_F(LaneScheduleTest, TheTimeIsThatOfWhoDoesIt) {
  Operation by_hand{.id = "1", .machines = {{"M1"}}};
  by_hand.machines[0].add_time("Anna", 35 * kMinute);
  by_hand.machines[0].add_time("Ben", 50 * kMinute);
  set(order_of("A", {by_hand}));
  EXPECT_EQ(minutes("A"), span(0, 35));
  fall_ill("Anna");
  EXPECT_THAT(holders("A"), ElementsAre("Ben"));
  EXPECT_EQ(minutes("A"), span(0, 50));
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "tests/scheduler/crew_fixture.h"

namespace batsched {
namespace {

/// A is planned with Anna on M1, and B with the jig on M2.
class HoldEventsTest : public CrewFixture {
 protected:
  HoldEventsTest() {
    job("A", "M1", 30, {one_of({"Anna", "Ben"})});
    job("B", "M2", 20, {one_of({"jig"})});
    planned = holders("A")[0];
    other = planned == "Anna" ? "Ben" : "Anna";
  }

  std::string planned;
  std::string other;
};

TEST_F(HoldEventsTest, AStartTakesWhatThePlanSays) {
  EXPECT_THAT(start("A").warnings, IsEmpty());
  EXPECT_THAT(holders("A"), ElementsAre(planned));
}

TEST_F(HoldEventsTest, AStartMayNameAnother) {
  EXPECT_THAT(start("A", {other}).warnings, IsEmpty());
  EXPECT_THAT(holders("A"), ElementsAre(other));
}

TEST_F(HoldEventsTest, WhatTheFloorTookIsMissedElsewhere) {
  EXPECT_THAT(start("A", {planned, "jig"}), warns_of("jig meets none of the operation's needs"));
  EXPECT_EQ(minutes("B"), span(30, 50));
}

TEST_F(HoldEventsTest, TakingWhatOthersHoldIsWarnedOf) {
  start("B");
  EXPECT_THAT(start("A", {planned, "jig"}), warns_of("jig is still held by B/1"));
}

TEST_F(HoldEventsTest, RunningWorkPausesForSickness) {
  start("A");
  pass(10 * kMinute);
  fall_ill(planned, minute(60));
  EXPECT_EQ(minutes("A"), span(0, 80));
  pass(15 * kMinute);
  send({event::Up<Resource>{planned}});
  EXPECT_EQ(minutes("A"), span(0, 45));
}

TEST_F(HoldEventsTest, ASecondStartHandsStalledWorkOver) {
  start("A");
  pass(10 * kMinute);
  fall_ill(planned);
  job("C", "M1", 5, {});
  EXPECT_EQ(reasons().size(), 2U);
  pass(15 * kMinute);
  start("A", {other});
  EXPECT_EQ(minutes("A"), span(0, 45));
  EXPECT_EQ(minutes("C"), span(45, 50));
}

TEST_F(HoldEventsTest, AFinishSetsTheToolFree) {
  start("B");
  job("C", "oven", 5, {one_of({"jig"})});
  pass(5 * kMinute);
  send({event::Finish{{"B", "1"}}});
  EXPECT_EQ(minutes("C"), span(5, 10));
}

TEST_F(HoldEventsTest, NewWorkDoesNotTakeThePersonOfFrozenWork) {
  pass(kMinute);
  set(order_of("C", {needing(step("1", {{"oven", 5}}), {one_of({planned})})}, now));
  improve();
  EXPECT_THAT(holders("A"), ElementsAre(planned));
  EXPECT_EQ(minutes("A"), span(1, 31));
}

TEST_F(HoldEventsTest, APinKeepsItsToolFree) {
  send({event::Pin{{"B", "1", "M2"}, minute(10)}});
  job("C", "oven", 15, {one_of({"jig"})});
  improve();
  EXPECT_EQ(minutes("B"), span(10, 30));
  EXPECT_EQ(minutes("C"), span(30, 45));
}

}  // namespace
}  // namespace batsched

#include "tests/scheduler/learning_fixture.h"

namespace batsched {
namespace {

class ValidRunsTest : public LearningFixture {
 protected:
  ValidRunsTest() { set(lot("A")); }

  void start(const std::string& order = "A") { send({event::Start{{order, "1"}}}); }
  void finish_after(Time time, const std::string& order = "A") {
    now += time;
    send({event::Finish{{order, "1"}}});
  }
  void close_at_seven() { set(Machine{.id = "M1", .shifts = {{kAllWeek, 6 * kHour, 7 * kHour}}}); }
};

TEST_F(ValidRunsTest, HastyForgottenAndUnstartedRunsAreLeftOut) {
  runs({0, 0.05, 3, 700});
  finish_after(kHour);
  EXPECT_THAT(estimates().steps(), IsEmpty());
}

TEST_F(ValidRunsTest, AStartThatComesLateMakesTheRunCount) {
  finish_after(kHour);
  send({event::Start{{"A", "1"}}, kStart});
  EXPECT_EQ(runs_learned(), 1);
}

TEST_F(ValidRunsTest, ANightIsNoWorkingTime) {
  close_at_seven();
  now += 30 * kMinute;
  start();
  finish_after(kDay);
  EXPECT_EQ(runs_learned(), 1);
  EXPECT_EQ(planned(), 60);
}

TEST_F(ValidRunsTest, AFinishInTheNightSaysNothing) {
  close_at_seven();
  now += 30 * kMinute;
  start();
  finish_after(kHour);
  EXPECT_EQ(runs_learned(), 0);
}

TEST_F(ValidRunsTest, WorkAfterHoursCountsUnlessItIsLeftUntilTheMorning) {
  set(Machine{.id = "M1", .shifts = {{kAllWeek, 6 * kHour, 2 * kHour}}});
  now += 20 * kHour + kMinute;
  runs({60});
  EXPECT_EQ(runs_learned(), 1);
  start();
  finish_after(3 * kHour + 10 * kMinute);
  EXPECT_EQ(estimates().steps().begin()->second.samples.size(), 1);
}

TEST_F(ValidRunsTest, ABreakdownIsNoWorkingTime) {
  start();
  now += 30 * kMinute;
  break_down("M1");
  now += kHour;
  send({event::Up<Machine>{"M1"}});
  finish_after(30 * kMinute);
  EXPECT_EQ(runs_learned(), 1);
  EXPECT_EQ(planned(), 60);
}

TEST_F(ValidRunsTest, AFinishThatTheNextRunHasOvertakenWasForgotten) {
  set(lot("B"));
  start();
  now += kHour;
  start("B");
  finish_after(30 * kMinute);
  finish_after(30 * kMinute, "B");
  EXPECT_EQ(runs_learned(), 1);
  EXPECT_EQ(planned(), 60);
}

TEST_F(ValidRunsTest, SoWasOneThatAWholeDatedRunHasOvertaken) {
  set(order_of("B", {step("1", {{"M1", 20}})}));
  start();
  now += 90 * kMinute;
  send({event::Start{{"B", "1"}}, kStart + kHour});
  send({event::Finish{{"B", "1"}}, kStart + 80 * kMinute});
  finish_after(0);
  EXPECT_FALSE(estimates().steps().contains({"P", "1", "M1"}));
}

TEST_F(ValidRunsTest, TheNextStartMayBeTappedJustBeforeTheFinish) {
  set(lot("B"));
  start();
  now += kHour;
  start("B");
  finish_after(20 * kSecond);
  EXPECT_EQ(runs_learned(), 1);
}

TEST_F(ValidRunsTest, RunsWithCountsTeachAndThoseAfterAnAbortWithNoneDoNot) {
  start();
  now += 24 * kMinute;
  send({event::Abort{.on = {"A", "1"}, .done = 4}});
  start();
  now += 18 * kMinute;
  send({event::Abort{{"A", "1"}}});
  start();
  finish_after(18 * kMinute);
  EXPECT_EQ(runs_learned(), 1);
  EXPECT_EQ(planned(), 60);
}

TEST_F(ValidRunsTest, ReworkTeachesNothing) {
  work("A", 60);
  send({event::Reopen{{"A", "1"}}});
  work("A", 25);
  EXPECT_EQ(runs_learned(), 1);
}

TEST_F(ValidRunsTest, OnlyTheLongestOfABatchTeaches) {
  set(Machine{.id = "oven", .batch = 100});
  set(order_of("short", {step("1", {{"oven", 30}})}));
  set(order_of("long", {step("1", {{"oven", 60}})}));
  start("short");
  start("long");
  finish_after(kHour, "long");
  finish_after(0, "short");
  EXPECT_EQ(runs_learned(), 1);
  EXPECT_EQ(planned(order_of("", {step("1", {{"oven", 30}})})), 30);
}

TEST_F(ValidRunsTest, AStepThatWaitsForItsPiecesTeachesNothing) {
  Order order = lot_of(10, {piecework("1", "M1", 6), piecework("2", "M2", 3)});
  order.routing.operations[0].transfer = 2;
  set(order);
  start();
  now += 12 * kMinute;
  send({event::Start{{"A", "2"}}});
  finish_after(48 * kMinute);
  now += 6 * kMinute;
  send({event::Finish{{"A", "2"}}});
  EXPECT_EQ(runs_learned(), 1);
}

}  // namespace
}  // namespace batsched

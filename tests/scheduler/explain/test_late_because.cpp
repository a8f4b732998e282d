#include <gmock/gmock.h>

#include "tests/scheduler/crew_fixture.h"

namespace batsched {
namespace {

class LateBecauseTest : public ShopFixture {
 protected:
  std::string cause_for(Time minutes) {
    set(order_of("A", {step("1", {{"M1", 30}})}, now + minutes * kMinute));
    return planner.schedule().orders[0].late_because;
  }
};

TEST_F(LateBecauseTest, OnTime) { EXPECT_EQ(cause_for(30), ""); }

TEST_F(LateBecauseTest, Down) {
  break_down("M1", now + 2 * kHour);
  EXPECT_EQ(cause_for(60), "waits 2 h for M1 at operation 1: the machine is down");
}

TEST_F(LateBecauseTest, Closed) {
  set(Machine{.id = "M1", .closed = {{now + kMinute, now + kHour + kMinute}}});
  EXPECT_EQ(cause_for(60), "waits 1 h for M1 at operation 1: the machine is closed");
}

TEST_F(LateBecauseTest, Busy) {
  set(order_of("B", {step("1", {{"M1", 45}})}));
  send({event::Start{{"B", "1"}}});
  EXPECT_EQ(cause_for(60), "waits 45 min for M1 at operation 1: the machine is busy with order B");
}

TEST_F(LateBecauseTest, ItsOwnWork) { EXPECT_THAT(cause_for(20), HasSubstr("even without waiting")); }

TEST_F(LateBecauseTest, NightsDoNotExcuseAQueue) {
  set(Machine{.id = "M1", .shifts = {{kAllWeek, 6 * kHour, 14 * kHour}}});
  set(order_of("B", {step("1", {{"M1", 16 * 60}})}, now));
  set(order_of("C", {step("1", {{"M1", 60}})}, now));
  planner.set_policy({.freeze = 9 * kDay});
  pass(kMinute);
  EXPECT_THAT(cause_for(24 * 60),
              testing::EndsWith("the machine is busy with orders B, C, in the hours that it works"));
}

TEST_F(LateBecauseTest, AnOrderWithNoPlanIsLateOnceItIsDue) {
  cause_for(60);
  break_down("M1");
  EXPECT_EQ(planner.schedule().orders[0].tardiness(), 0);
  EXPECT_EQ(planner.next_slide(shop.plant()), now + kHour);
  pass(3 * kHour);
  EXPECT_EQ(planner.schedule().orders[0].tardiness(), 2 * kHour);
  EXPECT_EQ(planner.schedule().weighted_tardiness, 2 * kHour);
}

class LateWithCrewsTest : public CrewFixture {
 protected:
  std::string cause_for(Operation operation) {
    set(order_of("A", {std::move(operation)}, minute(60)));
    return planner.schedule().orders[0].late_because;
  }
};

TEST_F(LateWithCrewsTest, AToolThatOthersHold) {
  job("B", "M2", 120, {one_of({"jig"})});
  start("B");
  EXPECT_EQ(cause_for(needing(step("1", {{"M1", 30}}), {one_of({"jig"})})),
            "waits for jig, which B holds: 2 h at operation 1");
}

TEST_F(LateWithCrewsTest, SomeoneWhoIsIll) {
  fall_ill("Anna", minute(120));
  EXPECT_EQ(cause_for(needing(step("1", {{"M1", 30}}), {one_of({"Anna"})})),
            "waits for Anna to be back: 2 h at operation 1");
}

TEST_F(LateWithCrewsTest, Material) {
  Operation operation = step("1", {{"M1", 30}});
  operation.release = minute(120);
  EXPECT_EQ(cause_for(operation), "waits 2 h for the material of operation 1");
}

}  // namespace
}  // namespace batsched

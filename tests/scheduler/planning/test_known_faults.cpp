#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

/// What users of other planners have reported.
class KnownFaults : public ShopFixture {
 protected:
  static constexpr unsigned kMondayToThursday = 0x1E;
  static constexpr unsigned kFriday = 0x20;

  Order chain = order_of("A", {step("1", {{"M1", 60}}), step("2", {{"M2", 30}})});
};

TEST_F(KnownFaults, AStepConfirmedInThePastIsNotPlannedAgain) {
  set(chain);
  send({event::Finish{{"A", "1"}}, now - 3 * kDay});
  EXPECT_THAT(turns("M1"), IsEmpty());
  EXPECT_EQ(minutes("A", "2"), span(0, 30));
}

TEST_F(KnownFaults, LongWorkSpansShiftsAShortFridayAndAHoliday) {
  set(Machine{.id = "M1",
              .shifts = {{kMondayToThursday, 6 * kHour, 14 * kHour}, {kFriday, 6 * kHour, 10 * kHour}},
              .closed = {{kMonday + 2 * kDay, kMonday + 3 * kDay}}});
  set(order_of("A", {step("1", {{"M1", (8 + 8 + 8 + 4 + 1) * 60}})}));
  EXPECT_EQ(row("A").end, kMonday + 7 * kDay + 7 * kHour);
}

TEST_F(KnownFaults, SixHoursStaySixOnAMachineWithAnotherLunch) {
  set(Machine{.id = "M1", .closed = {{now + 4 * kHour, now + 4 * kHour + 30 * kMinute}}});
  set(Machine{.id = "M2", .closed = {{now + 5 * kHour, now + 6 * kHour}}});
  set(order_of("A", {step("1", {{"M1", 360}, {"M2", 360}})}));
  EXPECT_EQ(minutes("A"), span(0, 390));
  break_down("M1");
  EXPECT_EQ(minutes("A"), span(0, 420));
}

TEST_F(KnownFaults, WorkMayStartAtTheMillisecondThatOtherWorkEnds) {
  for (const char* id : {"A", "B"}) set(order_of(id, {{.id = "1", .machines = {{"M1", 1001}}}}));
  EXPECT_EQ(row("A").end, row("B").start);
  EXPECT_EQ(planner.schedule().makespan, 2002);
}

TEST_F(KnownFaults, UnplannedWorkStartsAndItsSiblingChanges) {
  chain.routing.operations[0] = {.id = "1", .capability = "grind", .duration = kHour};
  set(chain);
  send({event::Start{{"A", "1", "M1"}}});
  chain.routing.operations[1] = step("2", {{"M2", 45}});
  EXPECT_EQ(set(chain).status, Status::kApplied);
  EXPECT_EQ(minutes("A", "2"), span(60, 105));
}

TEST_F(KnownFaults, CancelledAndFinishedOrdersHoldNothingBack) {
  set(order_of("X", {step("1", {{"M2", 600}})}));
  set(order_of("Y", {step("1", {{"M2", 600}})}));
  chain.after_orders = {"X", "Y"};
  set(chain);
  send({event::CancelOrder{"X"}});
  send({event::Finish{{"Y", "1"}}});
  EXPECT_EQ(minutes("A"), span(0, 60));
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "scheduler/questions/what_if.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class WhatIfTest : public ShopFixture {
 protected:
  WhatIfTest() {
    set(Machine{.id = "M1", .shifts = {{kAllWeek, 14 * kHour, 22 * kHour}}});
    set(order_of("A", {step("1", {{"M1", 120}})}, kStart + 5 * kHour));
    set(order_of("B", {step("1", {{"M2", 60}})}));
  }
  WhatIf ask(std::vector<Event> events) const {
    return what_if(shop, planner, std::move(events), now, {}, [] { return Budget{200}; });
  }
};

TEST_F(WhatIfTest, NamesOnlyTheOrdersThatEndOtherwise) {
  const WhatIf answer = ask({{event::Open<Machine>{"M1", {now, now + 4 * kHour}}}});
  EXPECT_EQ(answer.before.orders_late, 1);
  EXPECT_EQ(answer.before.weighted_tardiness, 5 * kHour);
  EXPECT_EQ(answer.after.orders_late, 0);
  ASSERT_EQ(answer.orders.size(), 1U);
  EXPECT_EQ(answer.orders[0].after.value_or(PlannedOrder()).end, kStart + 2 * kHour);
}

TEST_F(WhatIfTest, SaysWhenAPinCannotHold) {
  const WhatIf answer = ask({{event::Pin{{"A", "1", "M1"}, now + kHour}}});
  EXPECT_THAT(answer.warnings, Contains(HasSubstr("the pin of A/1 cannot hold: it would start at 2027-03-01 14:00")));
}

TEST_F(WhatIfTest, WhatIsConfirmedGetsThePlanThatWasShown) {
  set(Machine{.id = "M3", .closed = {{now, now + kDay}}});
  for (const char* id : {"C", "D", "E"}) set(order_of(id, {step("1", {{"M2", 60}, {"M3", 60}})}, kStart + 2 * kHour));
  const Event overtime{event::Open<Machine>{"M3", {now, now + kDay}}};
  KeptPlan preview = ask({overtime}).preview;
  preview.reason = KeptPlan::Preview{7};
  planner.history().keep(preview);
  planner.tell({.confirmed = 7});
  send(overtime);
  EXPECT_THAT(turns("M3"), testing::Not(IsEmpty()));
  EXPECT_EQ(planner.schedule().orders, preview.schedule->orders);
}

TEST_F(WhatIfTest, NoEventsMakeNoDifference) {
  const WhatIf answer = ask({});
  EXPECT_EQ(answer.after.makespan, answer.before.makespan);
  EXPECT_THAT(answer.orders, IsEmpty());
}

TEST_F(WhatIfTest, AnEventMayWaitForALaterOne) {
  const WhatIf answer =
      ask({{event::SetOrder{{.id = "C", .product = "pin"}}}, {event::SetProduct{{"pin", {{step("1", {{"M2", 5}})}}}}}});
  EXPECT_EQ(answer.obstacle, "");
  EXPECT_THAT(answer.orders, Contains(testing::Field(&WhatIf::Shift::order, "C")));
}

TEST_F(WhatIfTest, AnEventThatCannotBeAppliedLeavesNoAnswer) {
  EXPECT_THAT(ask({{event::HoldOrder{"B"}}, {event::Down<Machine>{"M9"}}}).obstacle, HasSubstr("events[1]"));
}

TEST_F(WhatIfTest, StrandedWorkDoesNotPassForAGain) {
  const WhatIf answer = ask({{event::Remove<Machine>{"M1"}}});
  EXPECT_EQ(answer.after.unscheduled, 1);
  EXPECT_THAT(answer.warnings, Contains(HasSubstr("A/1")));
}

}  // namespace
}  // namespace batsched

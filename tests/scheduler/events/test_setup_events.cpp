#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

/// M1 is being set up from x to y for A, and B of family y is to follow. Each case cuts that short.
class SetupEventsTest : public ShopFixture {
 protected:
  SetupEventsTest() {
    set(Machine{.id = "M1", .family = "x", .default_setup = kHour});
    set(in_family("A", "y"));
    send({event::Setup{{"A", "1"}}});
    set(in_family("B", "y"));
    pass(10 * kMinute);
  }
  static Order in_family(const char* id, const char* family) {
    Order order = order_of(id, {step("1", {{"M1", 30}})});
    order.routing.operations[0].family = family;
    return order;
  }
  Time first_setup() const {
    for (const Row& listed : planner.schedule().rows) {
      if (listed.machine == "M1") return listed.setup / kMinute;
    }
    return -1;
  }
};

TEST_F(SetupEventsTest, ACancel) {
  EXPECT_THAT(send({event::CancelOrder{"A"}}), warns_of("cut short"));
  EXPECT_EQ(first_setup(), 60);
}

TEST_F(SetupEventsTest, AHold) {
  send({event::HoldOrder{"A"}});
  EXPECT_EQ(first_setup(), 60);
}

TEST_F(SetupEventsTest, AnAbort) {
  send({event::Abort{{"A", "1"}}});
  EXPECT_EQ(first_setup(), 60);
}

TEST_F(SetupEventsTest, AStartElsewhere) {
  send({event::Start{{"A", "1", "M2"}}});
  EXPECT_EQ(first_setup(), 60);
}

TEST_F(SetupEventsTest, AnAmendmentToTheOldFamily) {
  send({event::CancelOrder{"B"}});
  set(in_family("A", "x"));
  EXPECT_EQ(std::tuple(row("A").state, first_setup()), std::tuple(RowState::kPlanned, 60));
}

TEST_F(SetupEventsTest, AnotherSetupOnTheMachine) {
  set(in_family("C", "x"));
  EXPECT_THAT(send({event::Setup{{"C", "1"}}}), warns_of("being set up for A/1"));
  EXPECT_EQ(minutes("C"), span(70, 100));
  EXPECT_EQ(row("A").state, RowState::kPlanned);
  EXPECT_EQ(row("A").setup + row("B").setup, kHour);
}

TEST_F(SetupEventsTest, OneThatHasHadItsTimeStands) {
  pass(kHour);
  send({event::CancelOrder{"A"}});
  EXPECT_EQ(first_setup(), 0);
}

TEST_F(SetupEventsTest, WithNoDefaultTheLongestListedOneIsNeeded) {
  set(Machine{.id = "M1", .setups = {{"x", "y", 20 * kMinute}, {"z", "y", 40 * kMinute}}});
  send({event::CancelOrder{"A"}});
  EXPECT_EQ(first_setup(), 40);
}

class EarlySetup : public ShopFixture {};

TEST_F(EarlySetup, IsShownAgainIfOtherWorkMustGoFirst) {
  set(Machine{.id = "M1", .family = "a", .default_setup = 20 * kMinute});
  Operation first = step("1", {{"M1", 30}});
  Operation second = step("2", {{"M1", 30}});
  first.family = "a";
  second.family = "b";
  set(order_of("A", {first, second}));
  send({event::Setup{{"A", "2"}}});
  EXPECT_EQ(row("A", "2").setup, 20 * kMinute);
  EXPECT_EQ(row("A", "2").setup_start, row("A", "1").end);
  EXPECT_EQ(row("A", "2").start, row("A", "1").end + 20 * kMinute);
}

}  // namespace
}  // namespace batsched

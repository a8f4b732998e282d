#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class CalendarEvents : public ShopFixture {
 protected:
  CalendarEvents() { set(order_of("A", {step("1", {{"M1", 120}})})); }

  static CalendarEntry hours(int from, int to) { return {kStart + from * kHour, kStart + to * kHour}; }
  Outcome close(CalendarEntry entry, std::optional<Moment> at = {}) {
    return send({event::Close<Machine>{"M1", entry}, at});
  }
  Outcome open(CalendarEntry entry, bool usual = false) {
    return send({event::Open<Machine>{.id = "M1", .entry = entry, .usual = usual}});
  }
  static Machine on_late_shift() { return {.id = "M1", .shifts = {{kAllWeek, 14 * kHour, 22 * kHour}}}; }
};

TEST_F(CalendarEvents, WorkPausesForMaintenance) {
  close(hours(1, 3));
  EXPECT_EQ(minutes("A"), span(0, 240));
  EXPECT_EQ(row("A").work, 2 * kHour);
}

TEST_F(CalendarEvents, TheLaterWordWinsWhereTheyOverlap) {
  close(hours(0, 6));
  open(hours(1, 4));
  EXPECT_EQ(minutes("A"), span(60, 180));
  close(hours(0, 3));
  EXPECT_EQ(minutes("A"), span(180, 420));
}

TEST_F(CalendarEvents, AnOlderWordThatArrivesLaterGivesWay) {
  open(hours(0, 1));
  EXPECT_THAT(close(hours(0, 2), kStart - kHour), warns_of("is newer"));
  EXPECT_EQ(minutes("A"), span(0, 180));
}

TEST_F(CalendarEvents, OvertimeBeatsAHolidayOfTheDefinition) {
  set(Machine{.id = "M1", .closed = {{kMonday, kMonday + kDay}}});
  open(hours(2, 4));
  EXPECT_EQ(minutes("A"), span(120, 240));
}

TEST_F(CalendarEvents, AnOpeningToTheUsualHoursIsNoOvertime) {
  set(on_late_shift());
  close(hours(0, 12));
  open(hours(0, 12), true);
  EXPECT_EQ(minutes("A"), span(480, 600));
}

TEST_F(CalendarEvents, ADefinitionThatIsSentAgainKeepsTheMaintenance) {
  set(on_late_shift());
  close(hours(8, 10));
  EXPECT_FALSE(set(on_late_shift()).changed);
  EXPECT_EQ(minutes("A"), span(600, 720));
}

TEST_F(CalendarEvents, TheSameClosingAgainChangesNothing) {
  EXPECT_TRUE(close(hours(1, 3)).changed);
  EXPECT_FALSE(close(hours(1, 3)).changed);
  EXPECT_FALSE(close(hours(1, 2)).changed);
}

TEST_F(CalendarEvents, AClosingWarnsOfRunningWorkAndOfThePast) {
  send({event::Start{{"A", "1"}}});
  EXPECT_THAT(close(hours(1, 3)), warns_of("A/1 has begun"));
  EXPECT_THAT(close(hours(-3, -1)), warns_of("has passed"));
}

TEST_F(CalendarEvents, LeaveOfOneLeavesTheRestOfTheCrew) {
  set(Resource{.id = "crew", .count = 2});
  for (const char* machine : {"M1", "M2"}) set(Machine{.id = machine, .needs = {{{"crew"}}}});
  set(order_of("B", {step("1", {{"M2", 120}})}));
  CalendarEntry leave = hours(0, 8);
  leave.count = 1;
  send({event::Close<Resource>{"crew", leave}});
  EXPECT_EQ(planner.schedule().makespan, 4 * kHour);
  leave.count = 3;
  EXPECT_EQ(send({event::Close<Resource>{"crew", leave}}).status, Status::kRejected);
}

}  // namespace
}  // namespace batsched

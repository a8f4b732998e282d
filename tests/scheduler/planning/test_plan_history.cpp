#include <gmock/gmock.h>

#include "tests/scheduler/problem_fixture.h"

namespace batsched {
namespace {

/// A, B and C stand on M1, where they are quickest. M2 could take them too.
class PlanHistoryTest : public ShopFixture {
 protected:
  PlanHistoryTest() {
    for (const char* id : {"C", "A", "B"}) set(order_of(id, {step("1", {{"M1", 30}, {"M2", 200}})}));
    pass(kMinute);
    stood = turns("M1");
  }

  void mend(std::string machine) { send({event::Up<Machine>{std::move(machine)}}); }

  std::vector<std::string> stood;
};

TEST_F(PlanHistoryTest, AShortStopGivesBackThePlanAndMovesNothing) {
  const Moment placed_at = row("A").placed_at;
  break_down("M1");
  EXPECT_THAT(turns("M1"), IsEmpty());
  pass(5 * kMinute);
  mend("M1");
  EXPECT_EQ(turns("M1"), stood);
  EXPECT_EQ(planner.schedule().moved, 0);
  EXPECT_EQ(row("A").placed_at, placed_at);
  EXPECT_EQ(row(stood[0]).start, now);
}

TEST_F(PlanHistoryTest, AResumedOrderGetsItsTurnBack) {
  send({event::HoldOrder{stood[0]}});
  pass(kMinute);
  send({event::ResumeOrder{stood[0]}});
  EXPECT_EQ(turns("M1"), stood);
}

TEST_F(PlanHistoryTest, StopsThatOverlapEndInThePlanBeforeTheFirst) {
  break_down("M1");
  break_down("M2");
  mend("M1");
  mend("M2");
  EXPECT_EQ(turns("M1"), stood);
  EXPECT_NE(planner.given_back(), nullptr);
}

TEST_F(PlanHistoryTest, WorkThatBeganMeanwhileStaysWhereItIs) {
  break_down("M1");
  send({event::Start{{stood[1], "1", "M2"}}});
  mend("M1");
  EXPECT_THAT(turns("M1"), ElementsAre(stood[0], stood[2]));
}

TEST_F(PlanHistoryTest, AfterALongStopWhatIsFrozenStaysAndTheRestComesBack) {
  break_down("M1");
  pass(kHour);
  const std::string frozen = turns("M2").at(0);
  mend("M1");
  EXPECT_THAT(turns("M2"), ElementsAre(frozen));
  std::erase(stood, frozen);
  EXPECT_EQ(turns("M1"), stood);
}

TEST_F(PlanHistoryTest, ARushOrderThatCameMeanwhileKeepsItsPlace) {
  send({event::HoldOrder{stood[0]}});
  Order rush = order_of("R", {step("1", {{"M1", 30}})}, now + 32 * kMinute);
  rush.rush = true;
  set(rush);
  pass(kMinute);
  send({event::ResumeOrder{stood[0]}});
  EXPECT_EQ(turns("M1").at(0), "R");
}

TEST_F(PlanHistoryTest, AHeldOrderThatIsCancelledGivesNothingBack) {
  send({event::HoldOrder{"A"}});
  send({event::CancelOrder{"A"}});
  EXPECT_EQ(planner.given_back(), nullptr);
}

class AnyKeptPlan : public CrewedProblemFixture {};

TEST_P(AnyKeptPlan, ComesBackAfterAnyInterruption) {
  improve();
  pass(0);
  const auto places = [&] {
    std::set<std::tuple<std::string, std::string, std::string, Moment>> all;
    for (const Row& at : planner.schedule().rows) all.emplace(at.order, at.operation, at.machine, at.end);
    return all;
  };
  const auto before = places();
  for (const auto& [begins, ends] :
       std::vector<std::pair<Event, Event>>{{{event::Down<Machine>{"M1"}}, {event::Up<Machine>{"M1"}}},
                                            {{event::Down<Resource>{"R0"}}, {event::Up<Resource>{"R0"}}},
                                            {{event::HoldOrder{"O2"}}, {event::ResumeOrder{"O2"}}}}) {
    send(begins);
    improve();
    send(ends);
    EXPECT_EQ(places(), before) << begins.traits().name;
    EXPECT_EQ(planner.schedule().moved, 0);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, AnyKeptPlan, testing::Range(0, 8));

}  // namespace
}  // namespace batsched

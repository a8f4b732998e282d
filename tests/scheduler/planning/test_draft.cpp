#include "scheduler/check/feasibility.h"
#include "scheduler/planning/draft.h"
#include "scheduler/simulation/freeze_audit.h"
#include "tests/scheduler/planning/patch_fixture.h"
#include "tests/scheduler/random_shop.h"

namespace batsched {
namespace {

using Adoption = Planner::Adoption;
using testing::Not;

class DraftFixture : public PatchFixture {
 protected:
  Draft draft_of_a_search() {
    planner.keep_bats(planner.search_job().run({.budget = {300}}));
    Draft draft = planner.draft(shop.plant(), now);
    draft.work_out();
    return draft;
  }
  Adoption adopt(Draft& draft) { return planner.adopt(shop.plant(), now, draft); }
};

/// Twenty orders of an hour each wait for M1. The last in the queue then becomes due in two hours.
class Drafts : public DraftFixture {
 protected:
  Drafts() {
    for (int number = 10; number < 30; ++number) set(order_of(std::to_string(number), {step("1", {{"M1", 60}})}));
    pass(kMinute);
    queue = turns("M1");
    Plant plant = shop.plant();
    plant.orders.at(queue.back()).spec.due = now + 2 * kHour + kMinute;
    shop = Shop(std::move(plant), {}, {});
    pass(0);
  }

  OperationName first() const { return {queue.front(), "1", "M1"}; }

  std::vector<std::string> queue;
};

TEST_F(Drafts, WithNoNewsItIsTheRevisionThatConsiderMakes) {
  Draft draft = draft_of_a_search();
  Planner twin = planner;
  ASSERT_TRUE(twin.consider_best_bat(shop.plant(), now));
  EXPECT_EQ(adopt(draft), Adoption::kRevised);
  EXPECT_TRUE(planner.schedule() == twin.schedule());
  EXPECT_EQ(turns("M1")[1], queue.back());
}

TEST_F(Drafts, ReportsSinceArePatchedIn) {
  Draft draft = draft_of_a_search();
  tell(event::Start{first()});
  const std::int64_t revision = planner.schedule().revision;
  EXPECT_EQ(adopt(draft), Adoption::kRevised);
  EXPECT_EQ(row(queue.front()).state, RowState::kRunning);
  EXPECT_EQ(turns("M1")[1], queue.back());
  EXPECT_EQ(planner.schedule().revision, revision + 1);
  EXPECT_EQ(planner.schedule().moved, draft.planner.schedule().moved);
}

TEST_F(Drafts, ItMayNotPassWorkThatAReportHasPulledIntoTheFreeze) {
  Draft draft = draft_of_a_search();
  tell(event::Finish{first()});
  EXPECT_EQ(adopt(draft), Adoption::kTooLate);
  EXPECT_EQ(turns("M1")[0], queue[1]);
}

TEST_F(Drafts, AWholeRepairMakesItTooLateAndTheNextIsInTime) {
  Draft draft = draft_of_a_search();
  set(Machine{.id = "M3"});
  EXPECT_EQ(adopt(draft), Adoption::kTooLate);
  EXPECT_EQ(turns("M1"), queue);
  Draft next = planner.draft(shop.plant(), now);
  next.work_out();
  EXPECT_EQ(adopt(next), Adoption::kRevised);
}

TEST_F(Drafts, OtherNewsSinceIsPatchedInToo) {
  Draft draft = draft_of_a_search();
  tell(event::CancelOrder{queue[10]});
  tell(event::SetOrder{order_of("new", {step("1", {{"M2", 60}})})});
  EXPECT_EQ(adopt(draft), Adoption::kRevised);
  EXPECT_EQ(turns("M1")[1], queue.back());
  EXPECT_THAT(turns("M1"), Not(Contains(queue[10])));
  EXPECT_EQ(row("new").machine, "M2");
}

TEST_F(Drafts, OneOfARepairIsThatRepair) {
  tell(event::SetOrder{order_of("new", {step("1", {{"M1", 30}})}, now + 4 * kHour)});
  Planner twin = planner;
  twin.repair(shop.plant(), now, "whole repair");
  Draft draft = planner.draft(shop.plant(), now, "whole repair");
  draft.work_out();
  EXPECT_EQ(adopt(draft), Adoption::kRevised);
  EXPECT_TRUE(planner.schedule() == twin.schedule());
  EXPECT_FALSE(planner.is_patched());
  EXPECT_EQ(planner.search_job().keyed->problem.size(), 21);
}

TEST_F(Drafts, AnOrderThatCameSinceGetsItsPlaceInTheNext) {
  Draft draft = planner.draft(shop.plant(), now, "time passed");
  draft.work_out();
  tell(event::SetOrder{order_of("new", {step("1", {{"M1", 30}})}, now + 4 * kHour)});
  EXPECT_EQ(adopt(draft), Adoption::kRevised);
  EXPECT_EQ(turns("M1").back(), "new");
  EXPECT_LE(planner.next_slide(shop.plant()), now);
  pass(0);
  EXPECT_LE(row("new").end, now + 4 * kHour);
}

TEST_F(Drafts, OneThatGainsNothingLeavesTheSchedule) {
  improve();
  const Schedule before = planner.schedule();
  Draft draft = draft_of_a_search();
  EXPECT_EQ(adopt(draft), Adoption::kNoGain);
  EXPECT_TRUE(planner.schedule() == before);
}

class DraftStreams : public DraftFixture, public testing::WithParamInterface<int> {};

TEST_P(DraftStreams, WhatIsAdoptedIsFeasibleAndKeepsTheFreeze) {
  RandomShop draw(GetParam(), 4, 30, GetParam() % 2 * 4);
  for (const Resource& resource : draw.resources(now)) set(resource);
  for (int number = 0; number < 4; ++number) set(draw.machine(number, now));
  for (int number = 0; number < 30; ++number) set(draw.order(number, 4, now));
  int adopted = 0;
  for (int round = 0; round < 6; ++round) {
    pass(kMinute);
    Draft draft = draft_of_a_search();
    for (int left = round % 3; left > 0; --left) {
      const Row on = planner.schedule().rows.at(draw.random.below(3));
      const OperationName name{on.order, on.operation, on.machine};
      tell(on.state == RowState::kRunning ? EventBody(event::Finish{name}) : event::Start{name});
    }
    const Schedule before = planner.schedule();
    adopted += adopt(draft) == Adoption::kRevised ? 1 : 0;
    EXPECT_THAT(faults_of(shop.plant(), planner.schedule()), IsEmpty());
    EXPECT_THAT(freeze_breaches(shop.plant(), before, planner.schedule(), policy), IsEmpty());
  }
  EXPECT_GT(adopted, 0);
}

TEST_P(DraftStreams, SoIsARepairWithAnyNewsSince) {
  RandomShop draw(GetParam() + 1, 8, 70, (GetParam() + 1) % 2 * 4);
  for (const Resource& resource : draw.resources(now)) set(resource);
  for (int number = 0; number < 8; ++number) set(draw.machine(number, now));
  for (int number = 0; number < 60; ++number)
    shop.apply({.body = event::SetOrder{draw.order(number, 4, now)}, .received = now}, planner.schedule());
  pass(0);
  int patched = 0;
  for (int round = 0; round < 20; ++round) {
    Draft draft = planner.draft(shop.plant(), now += 10 * kSecond, "time passed");
    draft.work_out();
    for (int left = 1 + round % 3; left > 0; --left) tell(draw.event(now));
    const Schedule before = planner.schedule();
    patched += adopt(draft) == Adoption::kRevised && planner.is_patched() ? 1 : 0;
    EXPECT_THAT(faults_of(shop.plant(), planner.schedule()), IsEmpty());
    EXPECT_THAT(freeze_breaches(shop.plant(), before, planner.schedule(), policy), IsEmpty());
  }
  EXPECT_GT(patched, 0);
}

INSTANTIATE_TEST_SUITE_P(Seeds, DraftStreams, testing::Range(0, 16));

}  // namespace
}  // namespace batsched

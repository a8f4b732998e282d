#include <gmock/gmock.h>

#include "daemon/formats/event_json.h"
#include "scheduler/check/feasibility.h"
#include "tests/daemon/database_fixture.h"
#include "tests/daemon/engine_instance.h"
#include "tests/scheduler/random_shop.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

bool json_may_be_undone(const Json& event) {
  return event.contains("event_id") && blank_event(event["type"]).traits().undoable;
}

class EngineTest : public DatabaseFixture, public testing::WithParamInterface<int> {};

TEST_P(EngineTest, ARestartAtAnyPointGivesTheSameShop) {
  RandomShop draw(GetParam(), 3, 8, GetParam() < 10 ? 0 : 2);
  Clocks now{kMonday};
  Instance steady(path);
  Instance restarted(path + "2");
  steady.configuration.settings.learn.apply = restarted.configuration.settings.learn.apply = GetParam() % 3 == 0;
  steady.restart(now);
  for (int count = 0; count < 120 && !HasFailure(); ++count) {
    Json event =
        event_json(GetParam() >= 20 && draw.random.chance(0.3) ? draw.small_change(now.wall) : draw.event(now.wall));
    if (draw.random.chance(0.5)) event["event_id"] = draw.random.below(50);
    if (GetParam() % 2 == 1 && json_may_be_undone(event)) event["undoable"] = true;
    if (GetParam() % 2 == 1 && draw.random.chance(0.2)) event = {{"type", "undo"}, {"of", draw.random.below(50)}};
    SCOPED_TRACE(json_text(event));
    restarted.restart(now);
    // The plans that an undo gives back are only in memory.
    event["type"] == "undo" ? steady.restart(now) : void(steady.engine->resume(now, "restart"));
    EXPECT_EQ(restarted.take(event, now), steady.take(event, now));
    Reader& stored = restarted.engine->reader();
    EXPECT_TRUE(stored.plant() == steady.engine->reader().plant());
    EXPECT_TRUE(stored.learned().estimates.steps() == restarted.engine->shop().learned().estimates.steps());
    EXPECT_TRUE(stored.schedule() == steady.engine->planner().schedule());
    EXPECT_THAT(faults_of(steady.engine->plant(), stored.schedule()), IsEmpty());
    now.wall += draw.random.between(0, 600) * kSecond;
  }
}

class LargeShop : public DatabaseFixture {
 protected:
  LargeShop() : instance(path) {
    instance.restart(now);
    Json events{{{"type", "machine.set"}, {"id", "M1"}}};
    for (int number = 0; number < 2100; ++number)
      events.push_back(event_json({event::SetOrder{order_of(std::to_string(number), {step("1", {{"M1", 1}})})}}));
    instance.take(events, now);
    now.wall += kMinute;
    take_draft();
  }

  Step take_draft() {
    Draft draft = instance.engine->draft(now).value_or(Draft{.planner = planner(), .fault = "none is called for"});
    EXPECT_EQ(draft.fault, "");
    draft.work_out();
    return instance.engine->adopt(draft, now);
  }
  const Planner& planner() const { return instance.engine->planner(); }
  Json finish_of_first() const {
    return event_json({event::Finish{{planner().schedule().rows.at(0).order, "1", "M1"}}});
  }

  Clocks now{kMonday};
  Instance instance;
};

TEST_F(LargeShop, AReportIsPatchedInAndStoredAndTheSearchHearsOfItBeforeTheLeadEnds) {
  instance.take(finish_of_first(), now);
  EXPECT_TRUE(planner().is_patched());
  EXPECT_TRUE(instance.engine->reader().schedule() == planner().schedule());
  EXPECT_EQ(planner().schedule().makespan, 2100 * kMinute + 4 * kSecond);

  EXPECT_FALSE(instance.engine->is_repair_due(now));

  now.wall += 3 * kSecond;
  EXPECT_FALSE(instance.engine->tick(now).revised);
  EXPECT_TRUE(take_draft().worth_a_search);
  EXPECT_TRUE(instance.engine->reader().schedule() == planner().schedule());
  EXPECT_EQ(planner().schedule().makespan, 2099 * kMinute + 4 * kSecond);
}

TEST_F(LargeShop, ADelayThatOnlyShiftsRowsIsStoredWhole) {
  const OperationName first{planner().schedule().rows.at(0).order, "1", "M1"};
  instance.take({event_json({event::Start{first}}), event_json({event::Count{.on = first, .remaining = kHour}})}, now);
  EXPECT_EQ(planner().schedule().makespan, 2159 * kMinute);
  EXPECT_TRUE(instance.engine->reader().schedule() == planner().schedule());
}

TEST_F(LargeShop, ANewOrderIsPatchedInAndADraftFollowsAtOnce) {
  instance.take(event_json({event::SetOrder{order_of("new", {step("1", {{"M1", 1}})}, now.wall + kHour)}}), now);
  EXPECT_TRUE(planner().is_patched());
  EXPECT_TRUE(instance.engine->reader().schedule() == planner().schedule());

  EXPECT_NE(take_draft().loads, nullptr);
  EXPECT_EQ(planner().schedule().weighted_tardiness, 0);
  EXPECT_TRUE(instance.engine->reader().schedule() == planner().schedule());
  EXPECT_FALSE(instance.engine->draft(now).has_value());
}

TEST_F(LargeShop, NewsOfAllRowsBesideAReportGetsAWholeRepair) {
  instance.take({finish_of_first(), {{"type", "machine.update"}, {"id", "M1"}, {"efficiency", 2}}}, now);
  EXPECT_FALSE(planner().is_patched());
  EXPECT_EQ(planner().schedule().makespan, 2099 * kMinute / 2 + 4 * kSecond);
}

INSTANTIATE_TEST_SUITE_P(Seeds, EngineTest, testing::Range(0, 26));

}  // namespace
}  // namespace batsched

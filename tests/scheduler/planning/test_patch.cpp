#include <fmt/format.h>
#include <gmock/gmock.h>

#include "scheduler/check/feasibility.h"
#include "scheduler/planning/carried_plan.h"
#include "scheduler/planning/patch.h"
#include "tests/scheduler/planning/patch_fixture.h"
#include "tests/scheduler/random_shop.h"

namespace batsched {
namespace {

/// Twenty orders of an hour each wait for M1, so the lead is 5 s.
class Patches : public PatchFixture {
 protected:
  Patches() {
    now -= kMinute;
    for (int number = 10; number < 30; ++number) set(order_of(std::to_string(number), {step("1", {{"M1", 60}})}));
    pass(kMinute);
    queue = turns("M1");
  }

  OperationName first() const { return {queue.front(), "1", "M1"}; }

  std::vector<std::string> queue;
};

TEST_F(Patches, ALargeScheduleBeginsAfterItsLead) { EXPECT_EQ(row(queue.front()).start, kStart + 5 * kSecond); }

TEST_F(Patches, ASmallOneHasNoLeadAndIsNeverPatched) {
  planner.set_policy({});
  pass(0);
  EXPECT_EQ(row(queue.front()).start, kStart);
  report(event::Start{first()});
  EXPECT_FALSE(planner.is_patched());
}

TEST_F(Patches, TheLeadIsAtMostHalfASlide) {
  policy.slide = 5 * kSecond;
  EXPECT_EQ(lead_for(planner.schedule(), policy), 2 * kSecond);
}

TEST_F(Patches, TheLeadMakesNoPinBeMissed) {
  send({event::Pin{first(), now + kSecond}});
  EXPECT_EQ(row(queue.front()).start, now + kSecond);
}

TEST_F(Patches, NorOneThatWaitsForAnEarlierStep) {
  set(Machine{.id = "M3"});
  set(order_of("tight", {step("1", {{"M2", 10}}), step("2", {{"M3", 10}})}));
  send({event::Pin{{"tight", "2", "M3"}, now + 10 * kMinute + kSecond}});
  EXPECT_FALSE(row("tight", "2").pin_missed);
}

TEST_F(Patches, APinThatIsMissedAnywayLeavesTheLead) {
  set(order_of("tight", {step("1", {{"M2", 10}}), step("2", {{"M2", 10}})}));
  send({event::Pin{{"tight", "2", "M2"}, now + kMinute}});
  EXPECT_EQ(row("tight", "1").start, now + 5 * kSecond);
}

TEST_F(Patches, AnEarlyFinishPullsTheHeadAtOnceAndTheTailWhenTheLeadEnds) {
  const Moment last_end = row(queue.back()).end;
  now += kSecond;
  report(event::Finish{first()});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(row(queue[1]).start, kStart + 5 * kSecond);
  EXPECT_EQ(row(queue.back()).end, last_end);

  EXPECT_EQ(planner.next_slide(shop.plant()), kStart + 5 * kSecond);
  pass(4 * kSecond);
  EXPECT_FALSE(planner.is_patched());
  EXPECT_EQ(row(queue.back()).end, last_end - kHour + 4 * kSecond);
}

TEST_F(Patches, ADelayReachesTheTailAtOnce) {
  report(event::Start{first()});
  ASSERT_TRUE(planner.is_patched());
  report(event::Count{.on = first(), .remaining = 2 * kHour});
  EXPECT_FALSE(planner.is_patched());
  EXPECT_EQ(row(queue.back()).end, kStart + 21 * kHour);
}

TEST_F(Patches, TheHeadTakesInLaterStepsThatScrapHasChanged) {
  Operation later = piecework("2", "M2", 1);
  later.release = now + 6 * kHour;
  set(lot_of(10, {piecework("1", "M2", 1), later}));
  report(event::Start{{"A", "1", "M2"}});
  report(event::Count{.on = {"A", "1", "M2"}, .scrap = 3});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(row("A", "2").quantity, 7);
  EXPECT_EQ(minutes("A", "2"), span(360, 367));
}

TEST_F(Patches, TheHeadGrowsUntilADelayDiesOut) {
  for (int number = 100; number < 220; ++number) {
    Order order = order_of(std::to_string(number), {step("1", {{"M2", 60}})});
    order.release = now + 2 * kDay;
    shop.apply({.body = event::SetOrder{order}, .received = now}, planner.schedule());
  }
  set(Machine{.id = "M1", .closed = {{kStart + 10 * kHour + 30 * kMinute, kStart + kDay}}});
  for (const std::string& id : queue) {
    Order order = shop.plant().orders.at(id).spec;
    order.routing.operations[0].no_pause = true;
    set(order);
  }
  queue = turns("M1");
  const Moment last_end = row(queue.back()).end;
  report(event::Start{first()});
  report(event::Count{.on = first(), .remaining = 80 * kMinute});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(minutes(queue[9]), span(560, 620));
  EXPECT_EQ(row(queue.back()).end, last_end);
}

TEST_F(Patches, AReportOnTheLastRowsGetsAWholeRepair) {
  report(event::Finish{{queue.back(), "1", "M1"}});
  EXPECT_FALSE(planner.is_patched());
  EXPECT_EQ(planner.schedule().rows.size(), 19);
}

TEST_F(Patches, NoneIsMadeAfterTheLead) {
  now += 6 * kSecond;
  report(event::Finish{first()});
  EXPECT_FALSE(planner.is_patched());
}

TEST_F(Patches, AnOverrunDoesNotGrowWithinTheLead) {
  set(order_of("other", {step("1", {{"M2", 60}})}));
  report(event::Start{first()});
  pass(2 * kHour);
  const Moment estimate = row(queue.front()).end;
  now += 3 * kSecond;
  report(event::Start{{"other", "1", "M2"}});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(row(queue.front()).end, estimate);
}

TEST_F(Patches, AMachineThatFallsFreeGetsItsNextWorkFromBeyondTheHead) {
  set(order_of("long", {step("1", {{"M2", 600}}), step("2", {{"M2", 60}})}));
  report(event::Start{{"long", "1", "M2"}});
  report(event::Finish{{"long", "1", "M2"}});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(row("long", "2").start, kStart + 5 * kSecond);
}

/// Random reports on a shop with every kind of constraint, against a repair of the whole.
class PatchStreams : public PatchFixture, public testing::WithParamInterface<int> {
 protected:
  void fill(int resources) {
    draw = RandomShop(GetParam(), 4, 30, resources);
    for (const Resource& resource : draw.resources(now)) set(resource);
    for (int number = 0; number < 4; ++number) set(draw.machine(number, now));
    for (int number = 0; number < 30; ++number) set(draw.order(number, 4, now));
    for (int count = 0; count < 10; ++count) send(draw.event(now));
    pass(kMinute);
  }

  /// Mostly on the first rows, as the plan has them.
  EventBody any_report() {
    const std::vector<Row>& rows = planner.schedule().rows;
    const Row& on = rows[draw.random.below(std::min<std::size_t>(rows.size(), draw.random.chance(0.9) ? 4 : 30))];
    const OperationName name{on.order, on.operation, on.machine};
    if (draw.random.chance(0.25))
      return event::Count{.on = name, .done = on.done + 1, .scrap = on.scrap + draw.random.between(0, 1)};
    if (on.state == RowState::kRunning || draw.random.chance(0.2)) return event::Finish{name};
    return on.state == RowState::kPlanned && on.setup > 0 ? EventBody(event::Setup{name}) : event::Start{name};
  }

  /// All but the times of what `one` has and `other` lacks.
  static std::set<std::string> only_in(const Schedule& one, const Schedule& other) {
    const auto facts_of = [](const Row& at) {
      return fmt::format("{}/{} {} on {}: {} {} {}", at.order, at.operation, name_of(at.state), at.machine, at.quantity,
                         at.done, at.scrap);
    };
    std::set<std::string> facts;
    for (const Row& at : one.rows) facts.insert(facts_of(at));
    for (const Unscheduled& gap : one.unscheduled) facts.insert(gap.order + '/' + gap.operation + ' ' + gap.reason);
    for (const Row& at : other.rows) facts.erase(facts_of(at));
    for (const Unscheduled& gap : other.unscheduled) facts.erase(gap.order + '/' + gap.operation + ' ' + gap.reason);
    return facts;
  }

  /// Without people and tools, whose gaps a head sees only in part, the times can be compared too.
  void expect_as_rebuilt(const Schedule& before, Time lead, bool is_plain) {
    const Schedule& patched = planner.schedule();
    const CarriedPlan whole(shop.plant(), now, before, policy, {.lead = lead});
    const Schedule rebuilt = checked_schedule(shop.plant(), whole.snapshot, whole.plan);
    // Where nobody can do a setup, a machine's new family decides what can be planned. That waits for a whole repair.
    if (rebuilt.unscheduled != before.unscheduled && !is_plain) return;
    EXPECT_THAT(only_in(patched, rebuilt), IsEmpty());
    EXPECT_THAT(only_in(rebuilt, patched), IsEmpty());
    // A whole repair lets the tail pass work that is overdue, or a setup that was begun long before its turn.
    const auto is_set_up = [&](const Row& at) {
      return shop.plant().orders.at(at.order).progress_of({.id = at.operation}).phase == Phase::kSetup;
    };
    if (!is_plain || std::ranges::any_of(rebuilt.rows, &Row::overdue) ||
        std::ranges::any_of(std::span(before.rows).subspan(policy.head_rows), is_set_up))
      return;
    for (const Row& right : rebuilt.rows) {
      const auto old = std::ranges::find_if(
          before.rows, [&](const Row& at) { return at.order == right.order && at.operation == right.operation; });
      const Row& own = row(right.order, right.operation);
      const bool in_head = static_cast<std::size_t>(old - before.rows.begin()) < policy.head_rows;
      ASSERT_TRUE(in_head ? own.end == right.end : own.end >= right.end) << right.order << '/' << right.operation;
    }
  }

  void stream(int resources) {
    fill(resources);
    int patches = 0;
    for (int count = 0; count < 60 && planner.schedule().rows.size() >= 20 && !HasFailure(); ++count) {
      SCOPED_TRACE(count);
      now += (draw.random.chance(0.1) ? draw.random.between(1, 1800) : draw.random.between(0, 2)) * kSecond;
      const Schedule before = planner.schedule();
      if (!report(any_report())) continue;
      EXPECT_THAT(faults_of(shop.plant(), planner.schedule()), IsEmpty());
      if (!planner.is_patched()) continue;
      ++patches;
      expect_as_rebuilt(before, planner.next_slide({}) - now, resources == 0);
    }
    EXPECT_GT(patches, 0);
  }

  RandomShop draw{0, 0, 0};
};

TEST_P(PatchStreams, APatchIsFeasibleAndItsHeadIsThatOfAWholeRepair) { stream(0); }

TEST_P(PatchStreams, WithPeopleAndToolsItIsFeasibleAndHasTheSameWork) { stream(4); }

TEST_P(PatchStreams, SoItIsWhenOrdersAreDeferred) {
  policy.early = kHour;
  planner.set_policy(policy);
  fill(0);
  for (int count = 0; count < 30 && !planner.schedule().rows.empty(); ++count) {
    report(any_report());
    ASSERT_THAT(faults_of(shop.plant(), planner.schedule()), IsEmpty());
  }
}

TEST_P(PatchStreams, TheCheckOfAChangeFindsWhatTheWholeCheckDoes) {
  fill(GetParam() % 2 * 4);
  const Schedule& passed = planner.schedule();
  for (int count = 0; count < 100; ++count) {
    Schedule changed = passed;
    const auto victim = changed.rows.begin() + draw.random.between(0, static_cast<int>(changed.rows.size()) - 1);
    if (draw.random.chance(0.1)) {
      changed.rows.erase(victim);
    } else {
      shift(*victim, draw.random.between(-30, 30));
    }
    std::ranges::sort(changed.rows, runs_before);
    if (changed.rows.front().setup_start < now) continue;
    ASSERT_EQ(faults_since(shop.plant(), changed, passed, {}).empty(), faults_of(shop.plant(), changed).empty());
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, PatchStreams, testing::Range(0, 20));

}  // namespace
}  // namespace batsched

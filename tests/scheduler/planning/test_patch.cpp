#include <fmt/format.h>
#include <gmock/gmock.h>

#include "scheduler/check/feasibility.h"
#include "scheduler/model/changed_rows.h"
#include "scheduler/planning/carried_plan.h"
#include "scheduler/planning/patch.h"
#include "scheduler/simulation/freeze_audit.h"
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

  /// So that a patch may take more rows.
  void add_work_for_later() {
    for (int number = 100; number < 220; ++number) {
      Order order = order_of(std::to_string(number), {step("1", {{"M2", 60}})});
      order.release = now + 2 * kDay;
      shop.apply({.body = event::SetOrder{order}, .received = now}, planner.schedule());
    }
  }
  OperationName first() const { return {queue.front(), "1", "M1"}; }

  std::vector<std::string> queue;
};

TEST_F(Patches, ALargeScheduleBeginsAfterItsLead) { EXPECT_EQ(row(queue.front()).start, kStart + 5 * kSecond); }

TEST_F(Patches, ASmallOneHasNoLeadAndIsNeverPatched) {
  planner.set_policy({});
  pass(0);
  EXPECT_EQ(row(queue.front()).start, kStart);
  tell(event::Start{first()});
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

TEST_F(Patches, AnEarlyFinishPullsTheHeadAtOnceAndTheRestAtTheNextWholeRepair) {
  const Moment last_end = row(queue.back()).end;
  now += kSecond;
  tell(event::Finish{first()});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(row(queue[1]).start, kStart + 5 * kSecond);
  EXPECT_EQ(row(queue.back()).end, last_end);

  EXPECT_EQ(planner.next_slide(shop.plant()), kStart + 3 * kSecond + 750);
  pass(4 * kSecond);
  EXPECT_FALSE(planner.is_patched());
  EXPECT_EQ(row(queue.back()).end, last_end - kHour + 4 * kSecond);
}

TEST_F(Patches, ADelayOfMostRowsGetsAWholeRepair) {
  tell(event::Start{first()});
  ASSERT_TRUE(planner.is_patched());
  tell(event::Count{.on = first(), .remaining = 2 * kHour});
  EXPECT_FALSE(planner.is_patched());
  EXPECT_EQ(row(queue.back()).end, kStart + 21 * kHour);
}

TEST_F(Patches, ItTakesInLaterStepsThatScrapHasChanged) {
  Operation later = piecework("2", "M2", 1);
  later.release = now + 6 * kHour;
  set(lot_of(10, {piecework("1", "M2", 1), later}));
  tell(event::Start{{"A", "1", "M2"}});
  tell(event::Count{.on = {"A", "1", "M2"}, .scrap = 3});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(row("A", "2").quantity, 7);
  EXPECT_EQ(minutes("A", "2"), span(360, 367));
}

TEST_F(Patches, ItGrowsUntilADelayDiesOut) {
  add_work_for_later();
  set(Machine{.id = "M1", .closed = {{kStart + 10 * kHour + 30 * kMinute, kStart + kDay}}});
  for (const std::string& id : queue) {
    Order order = shop.plant().orders.at(id).spec;
    order.routing.operations[0].no_pause = true;
    set(order);
  }
  queue = turns("M1");
  const Moment last_end = row(queue.back()).end;
  tell(event::Start{first()});
  tell(event::Count{.on = first(), .remaining = 80 * kMinute});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(minutes(queue[9]), span(560, 620));
  EXPECT_EQ(row(queue.back()).end, last_end);
}

TEST_F(Patches, SoIsAReportOnTheLastRow) {
  tell(event::Finish{{queue.back(), "1", "M1"}});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(planner.schedule().rows.size(), 19);
}

TEST_F(Patches, OneAfterTheLeadCallsForAWholeRepairAtOnce) {
  now += 6 * kSecond;
  tell(event::Finish{first()});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(row(queue[1]).start, now);
  EXPECT_LE(planner.next_slide(shop.plant()), now);
}

TEST_F(Patches, ANewOrderGoesLastAndGetsItsPlaceInTheWholeRepair) {
  const Schedule before = planner.schedule();
  tell(event::SetOrder{order_of("new", {step("1", {{"M1", 30}}), step("2", {{"M2", 10}})}, now + 4 * kHour)});
  ASSERT_TRUE(planner.is_patched());
  EXPECT_THAT(ChangedRows(before.rows, planner.schedule().rows).gone, IsEmpty());
  EXPECT_EQ(minutes("new", "2"), span(1230, 1240));

  EXPECT_LE(planner.next_slide(shop.plant()), now);
  pass(0);
  EXPECT_LE(row("new", "2").end, now + 4 * kHour);
}

TEST_F(Patches, SoDoesOneThatComesWithBookedProgress) {
  const Order order = order_of("new", {step("1", {{"M1", 30}}), step("2", {{"M2", 10}})});
  tell(event::SetOrder{.spec = order, .progress = {{"1", {OrderStatus::kFinished}}}});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(turns("M2").back(), "new");
}

TEST_F(Patches, OneThatHasFrozenByThenKeepsItsMachine) {
  set(Machine{.id = "M3"});
  tell(event::SetOrder{order_of("new", {step("1", {{"M2", 30}, {"M3", 40}})})});
  tell(event::Set<Machine>{{.id = "M3", .efficiency = 2}});
  ASSERT_TRUE(planner.is_patched());
  pass(policy.settle);
  EXPECT_EQ(row("new").machine, "M2");
}

TEST_F(Patches, WorkOfAMachineThatHasGoneKeepsItsTurnOnAnother) {
  Order late = order_of("late", {step("1", {{"M1", 60}, {"M2", 30}})});
  late.release = now + 18 * kHour + 30 * kMinute;
  set(late);
  ASSERT_EQ(row("late").machine, "M2");
  tell(event::Down<Machine>{"M2"});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(minutes("late"), span(1140, 1200));
  EXPECT_EQ(minutes(queue.back()), span(1200, 1260));
}

TEST_F(Patches, ARushOrderGetsItsPlaceAtOnce) {
  Order rush = order_of("rush", {step("1", {{"M1", 30}})});
  rush.rush = true;
  tell(event::SetOrder{rush});
  EXPECT_FALSE(planner.is_patched());
  EXPECT_EQ(turns("M1")[1], "rush");
}

TEST_F(Patches, ANewOrderWaitsForTheFixedRowsOfAnother) {
  Order next = order_of("next", {step("1", {{"M2", 10}})});
  next.after_orders = {queue[14]};
  tell(event::SetOrder{next});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(minutes("next"), span(900, 910));
}

TEST_F(Patches, ACancelChangesOnlyItsRowAndTheNext) {
  const Schedule before = planner.schedule();
  tell(event::CancelOrder{queue[10]});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(minutes(queue[11]), span(600, 660));
  EXPECT_EQ(ChangedRows(before.rows, planner.schedule().rows).gone.size(), 2);
}

TEST_F(Patches, AHeldOrderAndThoseThatWaitForItAreUnscheduled) {
  Order next = order_of("next", {step("1", {{"M2", 10}})});
  next.after_orders = {queue[14]};
  add_work_for_later();
  set(next);
  tell(event::HoldOrder{queue[14]});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_THAT(reasons(), ElementsAre("the order is on hold", HasSubstr("which is on hold")));
}

TEST_F(Patches, ANewMachineTakesWorkThatHadNone) {
  set(order_of("orphan", {{.id = "1", .capability = "weld", .duration = kHour}}));
  tell(event::Set<Machine>{{.id = "M3", .capabilities = {{"weld", 1}}}});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(row("orphan").machine, "M3");
}

TEST_F(Patches, ABreakdownPushesOnlyWhatItReaches) {
  set(order_of("other", {step("1", {{"M2", 600}}), step("2", {{"M2", 60}})}));
  const Schedule before = planner.schedule();
  tell(event::Down<Machine>{"M2", now + 2 * kHour});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(minutes("other", "2"), span(720, 780));
  EXPECT_EQ(ChangedRows(before.rows, planner.schedule().rows).gone.size(), 2);
}

TEST_F(Patches, AnOverrunDoesNotGrowWithinTheLead) {
  set(order_of("other", {step("1", {{"M2", 60}})}));
  tell(event::Start{first()});
  pass(2 * kHour);
  const Moment estimate = row(queue.front()).end;
  now += 3 * kSecond;
  tell(event::Start{{"other", "1", "M2"}});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(row(queue.front()).end, estimate);
}

TEST_F(Patches, AMachineThatFallsFreeGetsItsNextWorkFromBeyondTheHead) {
  set(order_of("long", {step("1", {{"M2", 600}}), step("2", {{"M2", 60}})}));
  tell(event::Start{{"long", "1", "M2"}});
  tell(event::Finish{{"long", "1", "M2"}});
  EXPECT_TRUE(planner.is_patched());
  EXPECT_EQ(row("long", "2").start, kStart + 5 * kSecond);
}

/// Random news in a shop with every kind of constraint, against a repair of the whole.
class PatchStreams : public PatchFixture, public testing::WithParamInterface<int> {
 protected:
  void fill(int resources) {
    draw = RandomShop(GetParam(), 8, 70, resources);
    for (const Resource& resource : draw.resources(now)) set(resource);
    for (int number = 0; number < 8; ++number) set(draw.machine(number, now));
    for (int number = 0; number < 60; ++number)
      shop.apply({.body = event::SetOrder{draw.order(number, 4, now)}, .received = now}, planner.schedule());
    for (int count = 0; count < 10; ++count) send(draw.event(now));
    pass(kMinute);
  }

  Event any_news(int resources) {
    if (draw.random.chance(0.5)) return {any_report()};
    return resources > 0 && draw.random.chance(0.3) ? draw.small_change(now) : draw.event(now);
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

  bool is_set_up(const Row& at) const {
    const auto order = shop.plant().orders.find(at.order);
    return order != shop.plant().orders.end() && order->second.progress_of({.id = at.operation}).phase == Phase::kSetup;
  }

  /// All but the times of what `one` has and `other` lacks. After other news than reports, work that needs a place may
  /// get another machine in a patch.
  std::set<std::string> only_in(const Schedule& one, const Schedule& other) const {
    const auto facts_of = [&](const Schedule& schedule) {
      std::set<std::string> facts;
      std::set<std::string> in_use;
      for (const Row& at : schedule.rows) {
        // Whether a begun setup outlasts the work before it depends on which work that is, and so on the times.
        const bool waits_for_others = !in_use.insert(at.machine).second && is_set_up(at);
        facts.insert(fmt::format("{}/{} {} on {}: {} {} {} {} {} {} {}", at.order, at.operation,
                                 name_of(waits_for_others ? RowState::kSetup : at.state),
                                 news.only_reports ? at.machine : "any", at.quantity, at.done, at.scrap, at.pinned,
                                 at.due.value_or(kEpoch) - kEpoch, at.product, at.data));
      }
      for (const Unscheduled& gap : schedule.unscheduled)
        facts.insert(gap.order + '/' + gap.operation + ' ' + gap.reason);
      return facts;
    };
    std::set<std::string> facts = facts_of(one);
    for (const std::string& fact : facts_of(other)) facts.erase(fact);
    return facts;
  }

  /// Without people and tools, whose gaps a fragment sees only in part, the times can be compared too: the head is that
  /// of the whole repair, and no other row ends sooner.
  void expect_as_rebuilt(const Schedule& before, bool is_plain) {
    const Schedule& patched = planner.schedule();
    const CarriedPlan whole(shop.plant(), now, before, policy, {.lead = std::max<Time>(0, planner.lead_ends() - now)});
    const Schedule rebuilt = checked_schedule(shop.plant(), whole.snapshot, whole.plan);
    // Where nobody can do a setup, work that happens to need none is planned or not by the machine's family. Fixed rows
    // and reports leave that to a whole repair.
    if (!is_plain && (news.only_reports ? rebuilt.unscheduled != before.unscheduled
                                        : rebuilt.unscheduled.size() > patched.unscheduled.size()))
      return;
    EXPECT_THAT(only_in(patched, rebuilt), IsEmpty());
    EXPECT_THAT(only_in(rebuilt, patched), IsEmpty());
    // A whole repair lets later rows pass work that is overdue, or a setup that was begun long before its turn.
    if (!is_plain || std::ranges::any_of(rebuilt.rows, &Row::overdue) ||
        std::ranges::any_of(std::span(before.rows).subspan(policy.head_rows),
                            [&](const Row& at) { return is_set_up(at); }))
      return;
    // After other news it may also give work a new place.
    Schedule with_turns = rebuilt;
    if (!news.only_reports && (!whole.new_orders().empty() || inherit(shop.plant(), before, with_turns).count > 0))
      return;
    EXPECT_EQ(patched.moved, 0);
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
    std::array<int, 2> patches{};
    for (int count = 0; count < 80 && planner.schedule().rows.size() >= 20 && !HasFailure(); ++count) {
      SCOPED_TRACE(count);
      if (planner.next_slide(shop.plant()) <= now && draw.random.chance(0.7)) pass(0);
      now += (draw.random.chance(0.1) ? draw.random.between(1, 1800) : draw.random.between(0, 2)) * kSecond;
      const Schedule before = planner.schedule();
      if (!tell(any_news(resources))) continue;
      EXPECT_THAT(faults_of(shop.plant(), planner.schedule()), IsEmpty());
      if (!planner.is_patched()) continue;
      EXPECT_THAT(freeze_breaches(shop.plant(), before, planner.schedule(), policy), IsEmpty());
      ++patches[news.only_reports ? 0 : 1];
      expect_as_rebuilt(before, resources == 0);
    }
    EXPECT_THAT(patches, testing::Each(testing::Gt(0)));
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
    tell(any_news(0));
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

TEST_P(PatchStreams, AndSoItDoesIfOnlyThePlantHasChanged) {
  const int resources = GetParam() % 2 * 4;
  fill(resources);
  for (int count = 0; count < 60; ++count) {
    const Schedule passed = planner.schedule();
    if (!tell(any_news(resources))) continue;
    const std::vector<std::string> faults = faults_of(shop.plant(), passed);
    ASSERT_EQ(faults_since(shop.plant(), passed, passed, news).empty(), faults.empty())
        << testing::PrintToString(faults);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, PatchStreams, testing::Range(0, 20));

}  // namespace
}  // namespace batsched

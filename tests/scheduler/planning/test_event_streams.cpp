#include <gmock/gmock.h>

#include "scheduler/check/feasibility.h"
#include "scheduler/util/fingerprint.h"
#include "tests/scheduler/random_shop.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class EventStreams : public ShopFixture, public testing::WithParamInterface<int> {
 protected:
  /// Each open operation stands once, and running work stands where and when it began.
  void expect_whole() const {
    const Schedule& schedule = planner.schedule();
    EXPECT_THAT(faults_of(shop.plant(), schedule), IsEmpty());
    std::multiset<std::string> carried;
    std::multiset<std::string> open;
    for (const Unscheduled& gap : schedule.unscheduled) carried.insert(gap.order + '/' + gap.operation);
    for (const Row& listed : schedule.rows) {
      carried.insert(listed.order + '/' + listed.operation);
      const Progress& progress = shop.plant().orders.at(listed.order).progress_of({.id = listed.operation});
      if (progress.phase != Phase::kRunning) continue;
      EXPECT_EQ(listed.machine, progress.machine);
      EXPECT_EQ(listed.start, progress.start);
    }
    for (const auto& [id, order] : shop.plant().orders) {
      for (const Operation& operation : order.spec.routing.operations) {
        const Phase phase = order.progress_of(operation).phase;
        if (phase == Phase::kRunning || (phase != Phase::kDone && !order.cancelled))
          open.insert(id + '/' + operation.id);
      }
    }
    EXPECT_EQ(carried, open);
  }

  static std::multiset<std::string> holders_of(const Row& listed) {
    std::multiset<std::string> holders;
    for (const Hold& hold : listed.holds) holders.insert(hold.resource);
    return holders;
  }

  /// A repair with no news, as after a restart, makes no work later and gives none to other people, unless the floor
  /// has left the plan or a pin may yet be won.
  void expect_steady() const {
    const auto& rows = planner.schedule().rows;
    const auto is_unsettled = [&](const Row& at) {
      const Phase phase = shop.plant().orders.at(at.order).progress_of({.id = at.operation}).phase;
      return at.overdue || phase == Phase::kSetup || at.pin_missed;
    };
    if (std::any_of(rows.begin(), rows.end(), is_unsettled)) return;
    Planner again = planner;
    again.repair(shop.plant(), planner.schedule().now, "nothing");
    for (const Row& later : again.schedule().rows) {
      for (const Row& listed : rows) {
        if (listed.order != later.order || listed.operation != later.operation) continue;
        EXPECT_LE(later.end, listed.end) << listed.order << '/' << listed.operation;
        EXPECT_EQ(holders_of(later), holders_of(listed)) << listed.order << '/' << listed.operation;
      }
    }
  }

  void stream(int resources, bool small_changes = false) {
    RandomShop draw(GetParam(), 4, 10, resources);
    for (const Resource& resource : draw.resources(now)) set(resource);
    for (int number = 0; number < 4; ++number) set(draw.machine(number, now));
    for (int count = 0; count < 200 && !HasFailure(); ++count) {
      const Event event = small_changes && draw.random.chance(0.3) ? draw.small_change(now) : draw.event(now);
      SCOPED_TRACE(std::to_string(count) + ' ' + std::string(event.traits().name));
      const SearchJob begun_before = planner.search_job();
      send(event);
      expect_whole();
      EXPECT_FALSE(send(event).changed);
      const bool passes = draw.random.chance(0.3);
      if (passes) pass(draw.random.between(1, 1800) * kSecond);
      const auto since = passes ? Planner::Events::kNone : Planner::Events::kPerhaps;
      if (draw.random.chance(0.3)) planner.consider(shop.plant(), now, begun_before.run({.budget = {60}}), since);
      expect_whole();
      if (resources > 0) expect_steady();
    }
  }
};

TEST_P(EventStreams, EveryRevisionIsFeasibleAndWhole) { stream(0); }

TEST_P(EventStreams, SoItIsWithPeopleAndTools) { stream(4); }

TEST_P(EventStreams, AndWithAPlannersSmallChanges) { stream(4, true); }

TEST_P(EventStreams, AndWithTimesThatAreLearned) {
  const auto factor = [this](const Order& order, const Operation& operation, const Machine& machine) {
    const std::uint64_t key = fingerprint(machine.id, operation_key(order.id, operation.id));
    return Random(key + shop.learned().estimates.runs()).log_uniform(0.5, 2);
  };
  shop.configure(nullptr, {.plan_by_estimates = true, .other_factors = GetParam() % 3 == 0 ? FactorSource() : factor});
  stream(GetParam() % 2 * 4, true);
}

TEST_P(EventStreams, StampedEventsGiveTheSameStateInAnyOrder) {
  Random random(GetParam());
  set(order_of("A", {step("1", {{"M1", 10}})}));
  pass(kDay);
  std::vector<Event> events;
  for (int count = 0; count < 12; ++count) {
    const OperationName on{"A", "1", "M1"};
    const auto body =
        random.pick<EventBody>({event::Down<Machine>{"M1"}, event::Up<Machine>{"M1"}, event::HoldOrder{"A"},
                                event::ResumeOrder{"A"}, event::Start{on}, event::Finish{on}, event::Abort{on}});
    events.push_back({.body = body, .at = now - kHour + count * kMinute, .received = now});
  }
  const auto state_after = [&] {
    Shop copy(shop.plant());
    for (const Event& event : events) copy.apply(event);
    const OrderState& order = copy.plant().orders.at("A");
    return std::tuple(copy.plant().machines.at("M1").down, order.held, order.progress_of({.id = "1"}).phase);
  };
  const auto in_order = state_after();
  random.shuffle(events);
  EXPECT_EQ(state_after(), in_order);
}

INSTANTIATE_TEST_SUITE_P(Seeds, EventStreams, testing::Range(0, 60));

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "scheduler/check/feasibility.h"
#include "tests/scheduler/random_shop.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class Undo : public ShopFixture {
 protected:
  /// Gives the id by which it is undone.
  std::string act(Event event) {
    event.seq = ++seq_;
    event.undo_id = std::to_string(seq_);
    return send(event).status == Status::kApplied ? event.undo_id : "";
  }
  Outcome undo(std::string id) { return send({.body = event::Undo{std::move(id)}, .seq = ++seq_}); }
  Outcome undo_report(std::string id) { return send({.body = event::UndoReport{std::move(id)}, .seq = ++seq_}); }
  const Progress& progress(const std::string& order) const {
    return shop.plant().orders.at(order).progress_of({.id = "1"});
  }
  /// As the store would have them.
  std::map<std::tuple<std::string, std::string, int>, batsched::Run> runs() const {
    std::map<std::tuple<std::string, std::string, int>, batsched::Run> all;
    for (const RunRecord& record : Shop(shop).take_changes().runs) {
      const std::tuple key(record.order, record.operation, record.run.number);
      all[key] = record.run;
      if (record.withdrawn) all.erase(key);
    }
    return all;
  }

 private:
  std::int64_t seq_ = 0;
};

TEST_F(Undo, AWrongStartLeavesNoRunAndGivesBackTheTurnsAndTheFamily) {
  for (const char* id : {"A", "B", "C"}) set(Order{.id = id, .product = id, .routing = {{step("1", {{"M1", 30}})}}});
  const std::vector<std::string> before = turns("M1");
  const std::string start = act({event::Start{{before.back(), "1"}}});
  pass(kMinute);
  EXPECT_TRUE(undo_report(start).changed);
  EXPECT_EQ(turns("M1"), before);
  EXPECT_EQ(shop.plant().machines.at("M1").family, std::nullopt);
  EXPECT_FALSE(shop.plant().orders.at(before.back()).has_begun());
  EXPECT_THAT(runs(), IsEmpty());
}

TEST_F(Undo, AWrongFinishRunsOnFromItsStartWithItsCounts) {
  set(lot_of(10, {piecework("1", "M1", 6), piecework("2", "M2", 6)}));
  act({event::Start{{"A", "1"}}});
  pass(24 * kMinute);
  act({event::Count{.on = {"A", "1"}, .add = 3, .add_scrap = 1}});
  const std::string finish = act({event::Finish{.on = {"A", "1"}, .done = 3}});
  ASSERT_EQ(row("A", "2").quantity, 3);
  undo(finish);
  EXPECT_EQ(minutes("A"), span(0, 60));
  EXPECT_EQ(std::pair(row("A").done, row("A").scrap), std::pair(3.0, 1.0));
  EXPECT_EQ(row("A", "2").quantity, 9);
  EXPECT_THAT(runs(), IsEmpty());
}

TEST_F(Undo, ReportsAreTakenBackNewestFirstAndOnlyOnce) {
  set(lot_of(10, {piecework("1", "M1", 6)}));
  const std::string start = act({event::Start{{"A", "1"}}});
  const std::string count = act({event::Count{.on = {"A", "1"}, .add = 2}});
  EXPECT_EQ(undo(start).reason, "of: A/1 has changed again since");
  undo(count);
  EXPECT_THAT(undo(count), warns_of("undone already"));
  undo(start);
  EXPECT_EQ(progress("A"), Progress());
  EXPECT_THAT(undo("never").reason, HasSubstr("no undoable event 'never'"));
}

TEST_F(Undo, ASetupThatAWrongStartPushedAsideComesBack) {
  set(Machine{.id = "M1", .family = "x", .default_setup = 10 * kMinute});
  for (const char* id : {"A", "B"}) set(Order{.id = id, .product = id, .routing = {{step("1", {{"M1", 30}})}}});
  act({event::Setup{{"A", "1"}}});
  undo(act({event::Start{{"B", "1"}}}));
  EXPECT_EQ(row("A").state, RowState::kSetup);
  EXPECT_EQ(shop.plant().machines.at("M1").family, "A");
}

TEST_F(Undo, ASetupStaysLostIfItsMachineHasGoneOn) {
  for (const char* id : {"A", "B"}) set(order_of(id, {step("1", {{"M1", 30}})}));
  act({event::Setup{{"A", "1"}}});
  const std::string hold = act({event::HoldOrder{"A"}});
  act({event::Start{{"B", "1"}}});
  EXPECT_THAT(undo(hold), warns_of("M1 has gone on to B/1"));
  EXPECT_EQ(row("A").state, RowState::kPlanned);
}

TEST_F(Undo, APinnedBarGoesBackToItsMachineAndTurn) {
  for (const char* id : {"A", "B"}) set(order_of(id, {step("1", {{"M1", 30}, {"M2", 90}})}));
  const std::vector<Row> before = planner.schedule().rows;
  const std::string pin = act({event::Pin{{before[0].order, "1", "M2"}, now + kHour}});
  EXPECT_THAT(undo_report(pin).reason, HasSubstr("is no report"));
  undo(pin);
  EXPECT_EQ(planner.schedule().rows, before);
  EXPECT_EQ(planner.moved_rows().first.at(0).old_machine, "M2");
}

TEST_F(Undo, AnUpdateTakesBackOnlyItsOwnFields) {
  set(order_of("A", {step("1", {{"M1", 30}})}, now + kDay));
  const auto update = [&](const Order& order, const char* field) {
    return act({event::UpdateOrder{order, {{field}}}});
  };
  const std::string rush = update({.id = "A", .rush = true}, "rush");
  const std::string due = update({.id = "A", .due = now + kHour}, "due");
  update({.id = "A", .due = now + 2 * kHour}, "due");
  undo(rush);
  EXPECT_FALSE(shop.plant().orders.at("A").spec.rush);
  EXPECT_EQ(undo(due).reason, "of: the order's due has changed again since");
  EXPECT_EQ(row("A").due, now + 2 * kHour);
}

TEST_F(Undo, ANewOrderIsForgottenUnlessItHasBegun) {
  const Event enter{event::SetOrder{order_of("A", {step("1", {{"M1", 30}})})}};
  undo(act(enter));
  EXPECT_THAT(shop.plant().orders, IsEmpty());
  const std::string again = act(enter);
  act({event::Start{{"A", "1"}}});
  EXPECT_THAT(undo(again).reason, HasSubstr("work on it has begun"));
}

TEST_F(Undo, AClosingGivesBackTheOvertimeUnderItAndLeavesLaterOnes) {
  const auto hours = [&](int from, int to) { return CalendarEntry{now + from * kHour, now + to * kHour}; };
  act({event::Open<Machine>{"M1", hours(1, 5)}});
  const std::string closing = act({event::Close<Machine>{"M1", hours(2, 3)}});
  act({event::Close<Machine>{"M1", hours(8, 9)}});
  undo(closing);
  const Machine& machine = shop.plant().machines.at("M1").spec;
  EXPECT_THAT(machine.open, ElementsAre(Period{now + kHour, now + 5 * kHour}));
  EXPECT_THAT(machine.closed, ElementsAre(Period{now + 8 * kHour, now + 9 * kHour}));
}

TEST_F(Undo, ASicknessThatWasNoneCostsNoTime) {
  set(Resource{.id = "Anna"});
  Operation tended = step("1", {{"M1", 60}});
  tended.needs = {{.resources = {"Anna"}}};
  set(order_of("A", {tended}));
  act({event::Start{{"A", "1"}}});
  const std::string ill = act({event::Down<Resource>{"Anna"}});
  pass(20 * kMinute);
  undo(ill);
  EXPECT_EQ(minutes("A"), span(0, 60));
}

TEST_F(Undo, FindsTheEventOfItsOwnTopicFirst) {
  for (const char* id : {"A", "B"}) {
    set(order_of(id, {step("1", {{"M1", 30}})}));
    send({.body = event::HoldOrder{id}, .undo_id = "7", .topic = id});
  }
  EXPECT_THAT(send({.body = event::Undo{"7"}, .topic = "C"}).reason, HasSubstr("2 other topics"));
  send({.body = event::Undo{"7"}, .topic = "A"});
  EXPECT_EQ(status("A"), OrderStatus::kOpen);
  EXPECT_EQ(status("B"), OrderStatus::kHeld);
}

TEST_F(Undo, IsRefusedForAnAmendmentThatBooksProgress) {
  set(order_of("A", {step("1", {{"M1", 30}})}));
  const Order longer = order_of("A", {step("0", {{"M1", 30}}), step("1", {{"M1", 30}})});
  const std::string id = act({event::SetOrder{.spec = longer, .progress = {{"0", {OrderStatus::kFinished}}}}});
  EXPECT_THAT(undo(id).reason, HasSubstr("booked progress"));
}

class UndoAtRandom : public Undo, public testing::WithParamInterface<int> {
 protected:
  /// Without what only tells which word is the newer.
  Plant facts() const {
    Plant plant = shop.plant();
    for (auto& [id, machine] : plant.machines) machine.down_stamp = {};
    for (auto& [id, resource] : plant.resources) resource.down_stamp = {};
    for (auto& [id, order] : plant.orders) {
      order.spec_stamp = order.hold_stamp = order.cancel_stamp = {};
      for (auto& [operation, its] : order.progress) its.pin_stamp = {};
      std::erase_if(order.progress, [](const auto& entry) { return entry.second == Progress(); });
    }
    return plant;
  }
  static bool defines_and_books(const Event& event) {
    const auto* set = std::get_if<event::SetOrder>(&event.body);
    return set != nullptr && !set->progress.empty();
  }
  Event draw_event() { return draw.random.chance(0.25) ? draw.small_change(now) : draw.event(now); }
  void SetUp() override {
    for (const Resource& resource : draw.resources(now)) set(resource);
    for (int number = 0; number < 4; ++number) set(draw.machine(number, now));
  }

  RandomShop draw{static_cast<std::uint64_t>(GetParam()), 4, 6, 3};
};

TEST_P(UndoAtRandom, AnEventThatIsUndoneAtOnceLeavesTheShopAndItsRunsAsTheyWere) {
  for (int count = 0; count < 120 && !HasFailure(); ++count, now += draw.random.between(0, 300) * kSecond) {
    const Event event = draw_event();
    SCOPED_TRACE(std::to_string(count) + ' ' + std::string(event.traits().name));
    const auto before = std::pair(facts(), runs());
    const bool may_be_undone = event.traits().undoable && !defines_and_books(event);
    if (const std::string undo_id = may_be_undone ? act(event) : ""; !undo_id.empty()) {
      EXPECT_EQ(undo(undo_id).reason, "");
      EXPECT_TRUE(facts().orders == before.first.orders);
      EXPECT_TRUE(facts() == before.first);
      EXPECT_TRUE(runs() == before.second);
    }
    send(event);
  }
}

TEST_P(UndoAtRandom, UndoingInAnySequenceKeepsThePlanFeasibleOrChangesNothing) {
  std::vector<std::string> undo_ids;
  for (int count = 0; count < 150 && !HasFailure(); ++count, now += draw.random.between(0, 300) * kSecond) {
    SCOPED_TRACE(count);
    const Event event = draw_event();
    event.traits().undoable ? undo_ids.push_back(act(event)) : void(send(event));
    if (undo_ids.empty() || !draw.random.chance(0.4)) continue;
    const Plant before = facts();
    const Outcome outcome =
        undo(undo_ids[undo_ids.size() - 1 - draw.random.below(std::min<std::size_t>(8, undo_ids.size()))]);
    EXPECT_TRUE(outcome.status == Status::kApplied || facts() == before) << outcome.reason;
    EXPECT_THAT(faults_of(shop.plant(), planner.schedule()), IsEmpty());
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, UndoAtRandom, testing::Range(0, 30));

}  // namespace
}  // namespace batsched

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class FloorFeed : public ShopFixture {
 protected:
  FloorFeed() {
    shop.configure(nullptr, {.keeps_feed = true});
    set(lot_of(10, {piecework("1", "M1", 1)}));
  }

  /// The kinds that the event adds, with "not" before one that it takes back.
  std::vector<std::string> told_by(EventBody body, std::string undo_id = "") {
    const std::size_t before = shop.changes().feed.size();
    send({.body = std::move(body), .undo_id = std::move(undo_id)});
    std::vector<std::string> kinds;
    for (const FeedEntry& entry : std::span(shop.changes().feed).subspan(before))
      kinds.push_back((entry.takes_back ? "not " : "") + entry.kind);
    return kinds;
  }
};

TEST_F(FloorFeed, ARepeatAddsNothing) {
  EXPECT_THAT(told_by(event::Start{{"A", "1"}}), ElementsAre("operation.started"));
  EXPECT_THAT(told_by(event::Start{{"A", "1"}}), IsEmpty());
  EXPECT_THAT(told_by(event::Finish{{"A", "1"}}), ElementsAre("operation.finished", "order.finished"));
  EXPECT_THAT(told_by(event::Finish{{"A", "1"}}), IsEmpty());
}

TEST_F(FloorFeed, AFinishHasTheTotalsOfAllRuns) {
  send({event::Start{{"A", "1"}}});
  pass(4 * kMinute);
  send({event::Abort{{"A", "1"}, 3, 1}});
  send({event::Start{{"A", "1"}}});
  pass(6 * kMinute);
  send({event::Finish{{"A", "1"}}});
  const FeedEntry& finish = shop.changes().feed.at(2);
  EXPECT_EQ(std::tuple(finish.done, finish.scrap, finish.work), std::tuple(9, 1, 10 * kMinute));
}

TEST_F(FloorFeed, ACorrectedCountReplacesTheFinish) {
  send({event::Finish{{"A", "1"}, 10}});
  EXPECT_THAT(told_by(event::Finish{{"A", "1"}, 8, 2}), ElementsAre("not operation.finished", "operation.finished"));
}

TEST_F(FloorFeed, AnUndoTakesBackAllThatItsEventHadTold) {
  told_by(event::Start{{"A", "1"}}, "start");
  told_by(event::Finish{{"A", "1"}}, "finish");
  told_by(event::Down<Machine>{"M1"}, "down");
  EXPECT_THAT(told_by(event::Undo{"down"}), ElementsAre("not machine.down"));
  EXPECT_THAT(told_by(event::Undo{"finish"}), ElementsAre("not order.finished", "not operation.finished"));
  EXPECT_THAT(told_by(event::Undo{"start"}), ElementsAre("not operation.started"));
}

TEST_F(FloorFeed, AReopenedOrderIsNoLongerCancelled) {
  EXPECT_THAT(told_by(event::CancelOrder{"A"}), ElementsAre("order.cancelled"));
  EXPECT_THAT(told_by(event::ReopenOrder{"A"}), ElementsAre("not order.cancelled"));
}

TEST_F(FloorFeed, TheSourcesOwnBookingsAreNotToldBackAsWork) {
  const Bookings finished{{"1", {OrderStatus::kFinished}}};
  EXPECT_THAT(told_by(event::UpdateOrder{.spec = {.id = "A"}, .progress = finished}), ElementsAre("order.finished"));
  EXPECT_THAT(told_by(event::SetOrder{.spec = order_of("old", {step("1", {{"M1", 1}})}), .progress = finished}),
              IsEmpty());
}

}  // namespace
}  // namespace batsched

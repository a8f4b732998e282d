#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class BookedProgress : public ShopFixture {
 protected:
  using enum OrderStatus;

  Outcome load(Bookings progress = {}) {
    return send({event::SetOrder{.spec = sheet, .merge = true, .progress = std::move(progress)}});
  }
  /// "2:40 3:100" for the pieces of each row.
  std::string planned() const {
    std::string text;
    for (const Row& own : planner.schedule().rows)
      text += (text.empty() ? "" : " ") + own.operation + ':' +
              std::to_string(static_cast<int>(own.quantity - (own.state == RowState::kRunning ? own.done : 0)));
    return text;
  }

  Order sheet = lot_of(100, {piecework("1", "M1", 1), piecework("2", "M2", 1), piecework("3", "M1", 1)});
};

TEST_F(BookedProgress, MakesNoRuns) {
  load({{"1", {kFinished, 95, 5}}, {"2", {kOpen, 60}}});
  EXPECT_EQ(planned(), "2:35 3:95");
  EXPECT_THAT(shop.changes().runs, IsEmpty());
  EXPECT_FALSE(load({{"1", {kFinished, 95, 5}}, {"2", {kOpen, 60}}}).is_news());
}

TEST_F(BookedProgress, TheNextRunHasOnlyItsOwnPieces) {
  load({{"1", {.done = 60}}});
  send({event::Start{{"A", "1"}}});
  pass(40 * kMinute);
  send({event::Finish{{"A", "1"}}});
  EXPECT_EQ(shop.changes().runs.back().run.pieces.done, 40);
}

TEST_F(BookedProgress, OnlyMovesForward) {
  load({{"1", {kFinished}}, {"2", {.done = 60}}});
  load({{"1", {kOpen}}, {"2", {.done = 20}}});
  EXPECT_EQ(planned(), "2:40 3:100");
}

TEST_F(BookedProgress, ReworkOutlastsTheNextExport) {
  load({{"1", {kFinished, 100}}});
  send({event::Reopen{{"A", "1"}}});
  load({{"1", {kFinished, 100}}});
  EXPECT_EQ(planned(), "1:100 2:100 3:100");
}

TEST_F(BookedProgress, AnOrdersCountsHoldForAllItsSteps) {
  load({{"", {.scrap = 10, .remaining = 30}}});
  EXPECT_EQ(planned(), "1:30 2:30 3:30");
  load({{"", {kFinished, 85, 10}}});
  EXPECT_EQ(status("A"), kFinished);
  EXPECT_EQ(shop.plant().orders.at("A").yield.lost, 15);
}

TEST_F(BookedProgress, AFullCountFinishesAStepUnlessItsStatusIsOpen) {
  EXPECT_THAT(load({{"1", {.done = 100}}, {"2", {kOpen, 100}}}), warns_of("'2' has no pieces left"));
  EXPECT_EQ(planned(), "2:0 3:100");
  sheet.quantity = 120;
  load({{"1", {.done = 100}}, {"2", {kOpen, 100}}});
  EXPECT_EQ(planned(), "1:20 2:20 3:120");
}

TEST_F(BookedProgress, AWaitCountsFromTheNewsOfTheFinish) {
  sheet.routing.operations[0].wait_after = kHour;
  load();
  load({{"1", {kFinished}}});
  EXPECT_EQ(minutes("A", "2").first, 60);
}

TEST_F(BookedProgress, RunningWorkEndsAndTheFloorsFinishStillMakesItsRun) {
  load();
  send({event::Start{{"A", "1"}}});
  pass(90 * kMinute);
  load({{"1", {kFinished, 100}}});
  EXPECT_EQ(planned(), "2:100 3:100");
  EXPECT_THAT(send({event::Finish{{"A", "1"}}}).warnings, IsEmpty());
  const batsched::Run& run = shop.changes().runs.back().run;
  EXPECT_EQ(std::pair(run.work, run.pieces.done), std::pair(std::optional(90 * kMinute), 100.0));
}

TEST_F(BookedProgress, AHoldIsOfWhoeverChangedItLast) {
  load({{"", {kOpen}}});
  send({event::HoldOrder{"A"}});
  load({{"", {kOpen}}});
  EXPECT_EQ(status("A"), kHeld);
  load({{"", {kHeld}}});
  load({{"", {kOpen}}});
  EXPECT_EQ(status("A"), kOpen);
  load({{"", {kHeld}}});
  send({event::ResumeOrder{"A"}});
  load({{"", {kHeld}}});
  EXPECT_EQ(status("A"), kOpen);
}

TEST_F(BookedProgress, AReopenedOrderGetsBackAllThatItsFinishHadClosed) {
  load({{"1", {kFinished}}, {"2", {.done = 30}}});
  send({event::Start{{"A", "2"}}});
  send({event::FinishOrder{"A"}});
  EXPECT_EQ(std::pair(status("A"), planned()), std::pair(kFinished, std::string()));
  sheet.data = {{"\"Status\"", "\"Completed\""}};
  EXPECT_EQ(load({{"", {kFinished}}}).status, Status::kApplied);
  send({event::ReopenOrder{"A"}});
  load({{"", {kFinished}}});
  EXPECT_EQ(planned(), "2:70 3:100");
}

TEST_F(BookedProgress, AFinishOfTheOrderCanBeUndone) {
  load();
  send({event::Start{{"A", "1"}}});
  send({.body = event::FinishOrder{"A"}, .undo_id = "slip"});
  send({event::Undo{"slip"}});
  EXPECT_EQ(row("A").state, RowState::kRunning);
  EXPECT_EQ(planned(), "1:100 2:100 3:100");
}

}  // namespace
}  // namespace batsched

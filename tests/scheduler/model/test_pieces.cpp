#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

using enum EventType;

class PiecesTest : public ShopFixture {
 protected:
  PiecesTest() {
    set(lot);
    report(kOperationStart, "1");
  }
  double lost() const { return shop.plant().orders.at("A").yield.lost; }
  Time length(const char* operation) const { return minutes("A", operation).second - minutes("A", operation).first; }

  Order lot = lot_of(10, {piecework("1", "M1", 10, 30), piecework("2", "M2", 5), step("3", {{"M1", 60}})});
};

TEST_F(PiecesTest, AnAbortLeavesTheRestAndNeedsTheFixedTimeAgain) {
  report(kOperationAbort, "1", {.done = 6, .scrap = 1});
  EXPECT_EQ(std::tuple(row("A").quantity, row("A").done, row("A").scrap), std::tuple(3, 6, 1));
  EXPECT_EQ(length("1"), 60);
  report(kOperationStart, "1");
  report(kOperationProgress, "1", {.add = 1});
  EXPECT_EQ(std::tuple(row("A").quantity, row("A").done), std::tuple(3, 7));
  EXPECT_EQ(length("1"), 20);
}

TEST_F(PiecesTest, ScrapShrinksPieceTimesButNotWholeTimes) {
  report(kOperationFinish, "1", {.scrap = 4});
  EXPECT_EQ(std::tuple(row("A", "2").quantity, row("A", "3").quantity, lost()), std::tuple(6, 6, 4));
  EXPECT_EQ(std::pair(length("2"), length("3")), span(30, 60));
  report(kOperationFinish, "2", {.done = 5, .scrap = 1});
  EXPECT_EQ(std::tuple(row("A", "3").quantity, lost()), std::tuple(5, 5));
}

TEST_F(PiecesTest, AFinishHandsOnItsOwnCount) {
  EXPECT_THAT(report(kOperationFinish, "1", {.done = 7}), warns_of("3 of 10 pieces are neither done nor scrap"));
  EXPECT_EQ(row("A", "2").quantity, 7);
  EXPECT_THAT(report(kOperationFinish, "1", {.done = 12}), warns_of("more than the order's quantity"));
  EXPECT_EQ(std::tuple(row("A", "2").quantity, lost()), std::tuple(12, 0));
  lot.quantity = 8;
  set(lot);
  EXPECT_EQ(row("A", "2").quantity, 8);
}

TEST_F(PiecesTest, AFinishThatLostItsCounterHandsOnAll) {
  report(kOperationProgress, "1", {.done = 5, .scrap = 1});
  EXPECT_THAT(report(kOperationFinish, "1", {.done = 0, .scrap = 0}), warns_of("counter"));
  EXPECT_EQ(row("A", "2").quantity, 9);
}

TEST_F(PiecesTest, ALotThatIsAllScrapTakesNoMachine) {
  EXPECT_THAT(report(kOperationFinish, "1", {.done = 0, .scrap = 10}), warns_of("no pieces are left"));
  EXPECT_THAT(reasons(), ElementsAre(HasSubstr("no pieces are left"), HasSubstr("no pieces are left")));
}

TEST_F(PiecesTest, AFallingCountIsBelievedWithAWarning) {
  report(kOperationProgress, "1", {.done = 8});
  EXPECT_THAT(report(kOperationProgress, "1", {.done = 3}), warns_of("fell from 8 to 3"));
  EXPECT_EQ(length("1"), 70);
}

TEST_F(PiecesTest, ScrapAloneDoesNotSayThatNothingIsDone) {
  pass(100 * kMinute);
  report(kOperationProgress, "1", {.scrap = 1});
  EXPECT_EQ(minutes("A"), span(0, 130));
  report(kOperationProgress, "1", {.scrap = 9});
  EXPECT_EQ(minutes("A"), span(0, 110));
}

TEST_F(PiecesTest, AdditionsCountInAnySequenceUnlessATotalHoldsThem) {
  pass(kHour);
  report(kOperationProgress, "1", {.at = now - 20 * kMinute, .done = 3});
  for (const int ago : {5, 10, 30}) report(kOperationProgress, "1", {.at = now - ago * kMinute, .add = 1});
  EXPECT_EQ(row("A").done, 5);
}

TEST_F(PiecesTest, AnAbortThatCameWithoutAStartStillCounts) {
  report(kOperationFinish, "1");
  report(kOperationAbort, "2", {.done = 4});
  EXPECT_EQ(row("A", "2").quantity, 6);
}

TEST_F(PiecesTest, ALossWithinASpanReachesItsOtherSteps) {
  lot.routing.any_order = {{"2", "3"}};
  set(lot);
  report(kOperationFinish, "1");
  report(kOperationFinish, "3", {.scrap = 2});
  EXPECT_EQ(row("A", "2").quantity, 8);
}

TEST_F(PiecesTest, AJoinGetsTheLeastOfItsBranches) {
  lot.routing.any_order = {{"1", "2"}};
  lot.routing.parallel = true;
  set(lot);
  report(kOperationFinish, "1", {.scrap = 2});
  EXPECT_EQ(row("A", "2").quantity, 10);
  report(kOperationFinish, "2", {.scrap = 1});
  EXPECT_EQ(std::tuple(row("A", "3").quantity, lost()), std::tuple(8, 2));
}

TEST_F(PiecesTest, ReworkDoesNotBringScrapBackButAnUndoDoes) {
  report(kOperationFinish, "1", {.scrap = 4});
  pass(kMinute);
  EXPECT_THAT(report(kOperationStart, "1", {.at = now}), warns_of("rework"));
  EXPECT_EQ(row("A").quantity, 6);
  report(kOperationFinish, "1");
  report(kOperationReopen, "1");
  EXPECT_EQ(std::tuple(row("A").quantity, lost()), std::tuple(10, 0));
}

TEST_F(PiecesTest, APartOfTheLotCanBeReworked) {
  report(kOperationFinish, "1");
  report(kOperationReopen, "1", {.done = 7});
  EXPECT_EQ(std::tuple(row("A").quantity, row("A", "2").quantity), std::tuple(3, 10));
}

TEST_F(PiecesTest, ScrapThatIsAddedSumsUpUnlessANewerTotalHoldsIt) {
  pass(10 * kMinute);
  report(kOperationProgress, "1", {.at = now - kMinute, .add_scrap = 1});
  report(kOperationProgress, "1", {.at = now - 2 * kMinute, .add_scrap = 2});
  EXPECT_EQ(row("A").scrap, 3);
  report(kOperationProgress, "1", {.at = now, .scrap = 4});
  report(kOperationProgress, "1", {.at = now - 3 * kMinute, .add_scrap = 1});
  EXPECT_EQ(row("A").scrap, 4);
}

class FractionalPieces : public ShopFixture {};

TEST_F(FractionalPieces, TenthsAddUpExactly) {
  set(lot_of(3, {piecework("1", "M1", 10), piecework("2", "M2", 10)}));
  report(EventType::kOperationStart, "1");
  for (int count = 0; count < 29; ++count) report(EventType::kOperationProgress, "1", {.add = 0.1});
  EXPECT_EQ(row("A").done, 2.9);
  EXPECT_THAT(report(EventType::kOperationProgress, "1", {.add_scrap = 0.1}).warnings, IsEmpty());
  EXPECT_EQ(row("A", "2").quantity, 2.9);
}

TEST_F(FractionalPieces, APieceMayTakeLessThanAMillisecond) {
  set(lot_of(9e6, {{.id = "1", .machines = {{"M1"}}, .per_piece = 0.4}}));
  EXPECT_EQ(minutes("A"), span(0, 60));
}

}  // namespace
}  // namespace batsched

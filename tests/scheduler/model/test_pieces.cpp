#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class PiecesTest : public ShopFixture {
 protected:
  PiecesTest() {
    set(lot);
    send({event::Start{{"A", "1"}}});
  }
  double lost() const { return shop.plant().orders.at("A").yield.lost; }
  Time length(const char* operation) const { return minutes("A", operation).second - minutes("A", operation).first; }

  Order lot = lot_of(10, {piecework("1", "M1", 10, 30), piecework("2", "M2", 5), step("3", {{"M1", 60}})});
};

TEST_F(PiecesTest, AnAbortLeavesTheRestAndNeedsTheFixedTimeAgain) {
  send({event::Abort{.on = {"A", "1"}, .done = 6, .scrap = 1}});
  EXPECT_EQ(std::tuple(row("A").quantity, row("A").done, row("A").scrap), std::tuple(3, 6, 1));
  EXPECT_EQ(length("1"), 60);
  send({event::Start{{"A", "1"}}});
  send({event::Count{.on = {"A", "1"}, .add = 1}});
  EXPECT_EQ(std::tuple(row("A").quantity, row("A").done), std::tuple(3, 7));
  EXPECT_EQ(length("1"), 20);
}

TEST_F(PiecesTest, ScrapShrinksPieceTimesButNotWholeTimes) {
  send({event::Finish{.on = {"A", "1"}, .scrap = 4}});
  EXPECT_EQ(std::tuple(row("A", "2").quantity, row("A", "3").quantity, lost()), std::tuple(6, 6, 4));
  EXPECT_EQ(std::pair(length("2"), length("3")), span(30, 60));
  send({event::Finish{.on = {"A", "2"}, .done = 5, .scrap = 1}});
  EXPECT_EQ(std::tuple(row("A", "3").quantity, lost()), std::tuple(5, 5));
}

TEST_F(PiecesTest, AFinishHandsOnItsOwnCount) {
  EXPECT_THAT(send({event::Finish{.on = {"A", "1"}, .done = 7}}),
              warns_of("3 of 10 pieces are neither done nor scrap"));
  EXPECT_EQ(row("A", "2").quantity, 7);
  EXPECT_THAT(send({event::Finish{.on = {"A", "1"}, .done = 12}}), warns_of("more than the order's quantity"));
  EXPECT_EQ(std::tuple(row("A", "2").quantity, lost()), std::tuple(12, 0));
  lot.quantity = 8;
  set(lot);
  EXPECT_EQ(row("A", "2").quantity, 8);
}

TEST_F(PiecesTest, AFinishThatLostItsCounterHandsOnAll) {
  send({event::Count{.on = {"A", "1"}, .done = 5, .scrap = 1}});
  EXPECT_THAT(send({event::Finish{.on = {"A", "1"}, .done = 0, .scrap = 0}}), warns_of("counter"));
  EXPECT_EQ(row("A", "2").quantity, 9);
}

TEST_F(PiecesTest, ALotThatIsAllScrapTakesNoMachine) {
  EXPECT_THAT(send({event::Finish{.on = {"A", "1"}, .done = 0, .scrap = 10}}), warns_of("no pieces are left"));
  EXPECT_THAT(reasons(), ElementsAre(HasSubstr("no pieces are left"), HasSubstr("no pieces are left")));
}

TEST_F(PiecesTest, AFallingCountIsBelievedWithAWarning) {
  send({event::Count{.on = {"A", "1"}, .done = 8}});
  EXPECT_THAT(send({event::Count{.on = {"A", "1"}, .done = 3}}), warns_of("fell from 8 to 3"));
  EXPECT_EQ(length("1"), 70);
}

TEST_F(PiecesTest, ScrapAloneDoesNotSayThatNothingIsDone) {
  pass(100 * kMinute);
  send({event::Count{.on = {"A", "1"}, .scrap = 1}});
  EXPECT_EQ(minutes("A"), span(0, 130));
  send({event::Count{.on = {"A", "1"}, .scrap = 9}});
  EXPECT_EQ(minutes("A"), span(0, 110));
}

TEST_F(PiecesTest, AdditionsCountInAnySequenceUnlessATotalHoldsThem) {
  pass(kHour);
  send({event::Count{.on = {"A", "1"}, .done = 3}, now - 20 * kMinute});
  for (const int ago : {5, 10, 30}) send({event::Count{.on = {"A", "1"}, .add = 1}, now - ago * kMinute});
  EXPECT_EQ(row("A").done, 5);
}

TEST_F(PiecesTest, AnAbortThatCameWithoutAStartStillCounts) {
  send({event::Finish{{"A", "1"}}});
  send({event::Abort{.on = {"A", "2"}, .done = 4}});
  EXPECT_EQ(row("A", "2").quantity, 6);
}

TEST_F(PiecesTest, ALossWithinASpanReachesItsOtherSteps) {
  lot.routing.any_order = {{"2", "3"}};
  set(lot);
  send({event::Finish{{"A", "1"}}});
  send({event::Finish{.on = {"A", "3"}, .scrap = 2}});
  EXPECT_EQ(row("A", "2").quantity, 8);
}

TEST_F(PiecesTest, AJoinGetsTheLeastOfItsBranches) {
  lot.routing.any_order = {{"1", "2"}};
  lot.routing.parallel = true;
  set(lot);
  send({event::Finish{.on = {"A", "1"}, .scrap = 2}});
  EXPECT_EQ(row("A", "2").quantity, 10);
  send({event::Finish{.on = {"A", "2"}, .scrap = 1}});
  EXPECT_EQ(std::tuple(row("A", "3").quantity, lost()), std::tuple(8, 2));
}

TEST_F(PiecesTest, ReworkDoesNotBringScrapBackButAnUndoDoes) {
  send({event::Finish{.on = {"A", "1"}, .scrap = 4}});
  pass(kMinute);
  EXPECT_THAT(send({event::Start{{"A", "1"}}, now}), warns_of("rework"));
  EXPECT_EQ(row("A").quantity, 6);
  send({event::Finish{{"A", "1"}}});
  send({event::Reopen{{"A", "1"}}});
  EXPECT_EQ(std::tuple(row("A").quantity, lost()), std::tuple(10, 0));
}

TEST_F(PiecesTest, APartOfTheLotCanBeReworked) {
  send({event::Finish{{"A", "1"}}});
  send({event::Reopen{.on = {"A", "1"}, .done = 7}});
  EXPECT_EQ(std::tuple(row("A").quantity, row("A", "2").quantity), std::tuple(3, 10));
}

TEST_F(PiecesTest, ScrapThatIsAddedSumsUpUnlessANewerTotalHoldsIt) {
  pass(10 * kMinute);
  send({event::Count{.on = {"A", "1"}, .add_scrap = 1}, now - kMinute});
  send({event::Count{.on = {"A", "1"}, .add_scrap = 2}, now - 2 * kMinute});
  EXPECT_EQ(row("A").scrap, 3);
  send({event::Count{.on = {"A", "1"}, .scrap = 4}, now});
  send({event::Count{.on = {"A", "1"}, .add_scrap = 1}, now - 3 * kMinute});
  EXPECT_EQ(row("A").scrap, 4);
}

class FractionalPieces : public ShopFixture {};

TEST_F(FractionalPieces, TenthsAddUpExactly) {
  set(lot_of(3, {piecework("1", "M1", 10), piecework("2", "M2", 10)}));
  send({event::Start{{"A", "1"}}});
  for (int count = 0; count < 29; ++count) send({event::Count{.on = {"A", "1"}, .add = 0.1}});
  EXPECT_EQ(row("A").done, 2.9);
  EXPECT_THAT(send({event::Count{.on = {"A", "1"}, .add_scrap = 0.1}}).warnings, IsEmpty());
  EXPECT_EQ(row("A", "2").quantity, 2.9);
}

TEST_F(FractionalPieces, APieceMayTakeLessThanAMillisecond) {
  set(lot_of(9e6, {{.id = "1", .machines = {{"M1"}}, .per_piece = 0.4}}));
  EXPECT_EQ(minutes("A"), span(0, 60));
}

}  // namespace
}  // namespace batsched

#include "tests/scheduler/learning_fixture.h"

namespace batsched {
namespace {

class TimingTest : public LearningFixture {
 protected:
  /// As an ERP system exports it: with a product that has no routing here, and a total time.
  static Order exported(double quantity, double minutes) {
    return {.product = "E",
            .routing = {{{.id = "1", .machines = {{"M1", std::llround(minutes * kMinute)}}}}},
            .quantity = quantity};
  }
};

struct Correction {
  int minutes_each;
  double planned;
};
class CorrectionTest : public TimingTest, public testing::WithParamInterface<Correction> {};

TEST_P(CorrectionTest, ACorrectedRoutingIsNotCorrectedTwice) {
  runs(half_as_long_again, 6);
  set(lot("old"));
  route("P", piecework("1", "M1", GetParam().minutes_each));
  EXPECT_THAT(planned(), DoubleNear(GetParam().planned, 2));
  EXPECT_THAT(minutes_of("old"), DoubleNear(90, 2));
  work("old", 90);
  EXPECT_THAT(planned(), DoubleNear(GetParam().planned, 2));
}

INSTANTIATE_TEST_SUITE_P(WhollyInPartTooFarAndTheOtherWay, CorrectionTest,
                         testing::Values(Correction{9, 90}, Correction{8, 90}, Correction{12, 120}, Correction{4, 60}));

TEST_F(TimingTest, CorrectionsInStepsAndBackAddUp) {
  runs(half_as_long_again, 6);
  for (const int minutes : {7, 8, 9, 6}) {
    route("P", piecework("1", "M1", minutes));
    EXPECT_THAT(planned(), DoubleNear(90, 2)) << minutes;
  }
}

TEST_F(TimingTest, AFixedTimeIsCorrectedWhateverTheNextQuantity) {
  route("P", step("1", {{"M1", 60}}));
  runs(half_as_long_again, 6);
  route("P", step("1", {{"M1", 90}}));
  EXPECT_THAT(planned({.product = "P", .quantity = 15}), DoubleNear(90, 2));
}

TEST_F(TimingTest, ACorrectedSpeedIsNotCorrectedTwiceNorLentOn) {
  const Operation milling{.id = "1", .capability = "mill", .per_piece = 6 * kMinute};
  set(Machine{.id = "M1", .capabilities = {{"mill", 1}}});
  for (const char* product : {"P", "Q", "R"}) {
    route(product, milling);
    runs(half_as_long_again, 4, lot("", product));
  }
  set(lot("open"));
  set(Machine{.id = "M1", .capabilities = {{"mill", 1 / 1.5}}});
  route("new", milling);
  EXPECT_THAT(minutes_of("open"), DoubleNear(90, 2));
  EXPECT_THAT(planned(), DoubleNear(90, 2));
  EXPECT_THAT(planned(lot("", "new")), DoubleNear(90, 2));
}

TEST_F(TimingTest, ATotalForAnotherQuantityIsNoCorrectionButANewRateIs) {
  for (int round = 0; round < 4; ++round) {
    for (const double quantity : {10, 20, 5})
      runs({1.5 * (10 + 5 * quantity)}, 1, exported(quantity, 10 + 5 * quantity));
  }
  EXPECT_THAT(planned(exported(40, 210)), DoubleNear(315, 8));
  EXPECT_THAT(planned(exported(8, 75)), DoubleNear(75, 2));
}

TEST_F(TimingTest, WhatASecondQuantityTellsOfATotalIsStoredBeforeItRuns) {
  runs({90}, 3, exported(10, 60));
  shop.take_changes();
  Order order = exported(20, 110);
  order.id = "A";
  set(order);
  const TimeEstimates::Changes changes = shop.take_changes().estimates;
  ASSERT_EQ(changes.steps.size(), 1);
  EXPECT_EQ(changes.steps.begin()->second.value_or(StepEstimate()).routings.at(0).timing,
            (Timing{.fixed = 10 * kMinute, .per_piece = 5 * kMinute}));
}

TEST_F(TimingTest, TimesThatDifferWithEachOrderAreNoCorrections) {
  for (int order = 0; order < 30; ++order) {
    const double minutes = 30 + order * 37 % 90;
    runs({1.5 * minutes}, 1, exported(1, minutes));
  }
  EXPECT_THAT(planned(exported(1, 200)), DoubleNear(300, 20));
}

}  // namespace
}  // namespace batsched

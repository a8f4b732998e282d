#include "scheduler/util/random.h"
#include "tests/scheduler/learning_fixture.h"

namespace batsched {
namespace {

class EstimatesTest : public LearningFixture {
 protected:
  static Operation milling(const std::string& family) {
    return {.id = "1", .capability = "mill", .per_piece = 6 * kMinute, .family = family};
  }
};

TEST_F(EstimatesTest, FewRunsMoveAEstimateLittleAndManyAllTheWay) {
  EXPECT_EQ(planned(), 60);
  runs({90});
  EXPECT_THAT(planned(), DoubleNear(68, 5));
  runs(half_as_long_again, 6);
  EXPECT_THAT(planned(), DoubleNear(90, 2));
}

TEST_F(EstimatesTest, ARightRoutingStaysRight) {
  runs({54, 60, 66}, 10);
  EXPECT_THAT(planned(), DoubleNear(60, 1));
}

TEST_F(EstimatesTest, ANewToolIsFollowed) {
  runs(half_as_long_again, 30);
  runs({43, 45, 47}, 2);
  EXPECT_THAT(planned(), DoubleNear(45, 2));
}

TEST_F(EstimatesTest, ItGoesOnLearningAfterTheClockHasSteppedBack) {
  runs(half_as_long_again, 10);
  now -= 100 * kDay;
  runs({43, 45, 47}, 2);
  EXPECT_THAT(planned(), DoubleNear(45, 2));
}

TEST_F(EstimatesTest, ASlowDriftIsFollowed) {
  for (int run = 0; run <= 100; ++run) runs({60 + 0.3 * run + 6 * (run % 3 - 1)});
  EXPECT_THAT(planned(), DoubleNear(90, 4));
}

TEST_F(EstimatesTest, OutliersTeachNothingEvenThreeInARow) {
  runs(half_as_long_again, 4);
  const double before = planned();
  runs({300, 300, 300, 90, 20, 90});
  EXPECT_THAT(planned(), DoubleNear(before, 1));
  EXPECT_EQ(runs_learned(), 14);
}

TEST_F(EstimatesTest, AnOutlierAsFirstRunIsOutvoted) {
  runs({140});
  runs({57, 60, 63}, 4);
  EXPECT_THAT(planned(), DoubleNear(60, 2));
}

TEST_F(EstimatesTest, ARoutingThatIsFarOffIsLearnedAllTheSame) {
  runs({290, 300, 310}, 4);
  EXPECT_THAT(planned(), DoubleNear(300, 12));
}

TEST_F(EstimatesTest, WorkThatScattersWidelyKeepsItsMean) {
  Random random(7);
  for (int run = 0; run < 60; ++run) runs({random.uniform(45, 135)});
  EXPECT_THAT(planned(), DoubleNear(90, 12));
}

TEST_F(EstimatesTest, ANewProductBorrowsFromItsMachineAlone) {
  for (const char* product : {"P", "Q", "R", "S", "T"}) {
    route(product, piecework("1", "M1", 6));
    runs(half_as_long_again, 2, lot("", product));
  }
  route("here", piecework("1", "M1", 6));
  route("there", piecework("1", "M2", 6));
  EXPECT_THAT(planned(lot("", "here")), DoubleNear(81, 6));
  EXPECT_EQ(planned(lot("", "there")), 60);
  EXPECT_THAT(planned(lot_of(10, {piecework("1", "M1", 6)})), DoubleNear(81, 6));
}

TEST_F(EstimatesTest, ANewProductBorrowsFromItsLike) {
  set(Machine{.id = "M1", .capabilities = {{"mill", 1}}});
  for (const char* product : {"P", "Q", "R", "S"}) {
    route(product, milling(product < std::string("R") ? "steel" : "brass"));
    runs(product < std::string("R") ? half_as_long_again : std::vector<double>{38, 40, 42}, 2, lot("", product));
  }
  route("steel", milling("steel"));
  route("brass", milling("brass"));
  EXPECT_GT(planned(lot("", "steel")), 1.1 * planned(lot("", "brass")));
}

TEST_F(EstimatesTest, AnOperationBorrowsFromItselfOnAnotherMachine) {
  route("P", {.id = "1", .machines = {{"M1"}, {"M2"}}, .per_piece = 6 * kMinute});
  runs(half_as_long_again, 4);
  break_down("M1");
  EXPECT_THAT(planned(), DoubleNear(72, 6));
}

TEST_F(EstimatesTest, AMachineThatSlowsDownSlowsItsRareWorkToo) {
  const auto round_of = [&](double minutes) {
    for (const char* product : {"Q", "R", "S"}) runs({minutes + 4 * (orders % 5 - 2)}, 1, lot("", product));
  };
  for (const char* product : {"Q", "R", "S"}) route(product, piecework("1", "M1", 6));
  runs({57, 60, 63}, 4);
  for (int round = 0; round < 10; ++round) round_of(60);
  for (int round = 0; round < 60; ++round) round_of(60 + 0.3 * round);
  EXPECT_GT(planned(), 66);
}

TEST_F(EstimatesTest, ANewToolForOneProductLeavesTheOthersAlone) {
  route("Q", piecework("1", "M1", 6));
  runs({57, 60, 63}, 4, lot("", "Q"));
  runs({57, 60, 63}, 4);
  runs({29, 30, 31}, 10);
  EXPECT_THAT(planned(lot("", "Q")), DoubleNear(60, 2));
}

TEST_F(EstimatesTest, AnUndoneFinishIsUnlearned) {
  runs({90});
  send({event::Undo{"finish run-1"}});
  EXPECT_THAT(estimates().steps(), IsEmpty());
  EXPECT_EQ(minutes_of("run-1"), 60 + 30 + 30);  // It has overrun the routing's time.
}

TEST_F(EstimatesTest, ACorrectedCountReplacesWhatItsRunHadTaught) {
  runs({30});
  EXPECT_LT(planned(), 55);
  send({event::Finish{.on = {"run-1", "1"}, .done = 5}});
  EXPECT_EQ(planned(), 60);
  EXPECT_EQ(runs_learned(), 1);
}

TEST_F(EstimatesTest, WhatIsKeptAndWrittenDoesNotGrowWithTheHistory) {
  runs(half_as_long_again, 40);
  shop.take_changes();
  runs({90});
  const TimeEstimates::Changes changes = shop.take_changes().estimates;
  ASSERT_EQ(changes.steps.size(), 1);
  EXPECT_EQ(estimates().steps().begin()->second.samples.size(), 24);
  EXPECT_EQ(runs_learned(), 121);
}

class UnreportedSetups : public LearningFixture {
 protected:
  /// Lots of several sizes, each after other work, that take `factor` times their routing's time and `more` minutes.
  double factor_learned(double factor, double more) {
    Operation work = piecework("1", "M1", 1);
    work.setup = kHour;
    for (const char* product : {"P", "Q"}) route(product, work);
    for (const double quantity : {20, 100, 50, 200, 30, 120, 60, 80, 40, 150}) {
      for (const char* product : {"P", "Q"})
        runs({factor * quantity + more}, 1, {.product = product, .quantity = quantity});
    }
    return planned({.product = "P", .quantity = 100}) / 100;
  }
};

TEST_F(UnreportedSetups, InsideARunAreNoPieceTime) { EXPECT_THAT(factor_learned(1, 60), DoubleNear(1, 0.06)); }

TEST_F(UnreportedSetups, NorDoTheyHideAWrongRouting) { EXPECT_THAT(factor_learned(1.5, 60), DoubleNear(1.5, 0.1)); }

TEST_F(UnreportedSetups, BeforeTheStartAreNotTakenOff) { EXPECT_THAT(factor_learned(1.5, 0), DoubleNear(1.5, 0.1)); }

class EstimatesAtRandom : public LearningFixture, public testing::WithParamInterface<int> {
 protected:
  std::map<StepKey, std::int64_t> runs_by_step() const {
    std::map<StepKey, std::int64_t> runs;
    for (const auto& [key, step] : estimates().steps()) runs[key] = step.runs();
    return runs;
  }
};

TEST_P(EstimatesAtRandom, AFinishThatIsUndoneLeavesEachStepItsNumberOfRuns) {
  Random random(GetParam());
  const std::vector<std::string> products{"P", "Q", "R"};
  for (const std::string& product : products) route(product, piecework("1", "M1", 6));
  for (int count = 0; count < 90 && !HasFailure(); ++count) {
    const std::string id = std::to_string(count);
    const double scatter = random.chance(0.2) ? 4 : 1.2;
    set(lot(id, products[random.below(3)]));
    const auto before = runs_by_step();
    work(id, 60 * random.log_uniform(1 / scatter, scatter));
    send({event::Undo{"finish " + id}});
    EXPECT_EQ(runs_by_step(), before) << count;
    send({event::Finish{{id, "1"}}});
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, EstimatesAtRandom, testing::Range(0, 10));

}  // namespace
}  // namespace batsched

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

using enum EventType;

class RunLogTest : public ShopFixture {
 protected:
  RunLogTest() {
    set(lot_of(100, {piecework("1", "M1", 1, 10)}));
    pass(10 * kHour);
  }
  static Moment at(int minute) { return kStart + minute * kMinute; }

  /// Each run as "machine outcome start-end work/planned good+scrap", in minutes.
  std::vector<std::string> runs() {
    for (const RunRecord& record : shop.take_changes().runs) {
      const batsched::Run& run = record.run;
      const auto text = []<class When>(std::optional<std::type_identity_t<When>> time, When from) {
        return time ? std::to_string((*time - from) / kMinute) : "?";
      };
      book.resize(std::max<std::size_t>(book.size(), run.number));
      book[run.number - 1] = fmt::format("{} {} {}-{} {}/{} {}+{}", run.machine, run.finished ? "finished" : "aborted",
                                         text(run.start, kStart), text(run.end, kStart), text(run.work, Time{0}),
                                         text(run.planned_work, Time{0}), run.pieces.done, run.pieces.scrap);
    }
    return book;
  }

  std::vector<std::string> book;
};

TEST_F(RunLogTest, EachRunHasItsOwnPieces) {
  report(kOperationStart, "1", {.at = at(0)});
  report(kOperationAbort, "1", {.at = at(80), .done = 60, .scrap = 2});
  report(kOperationStart, "1", {.at = at(100)});
  report(kOperationFinish, "1", {.at = at(150), .scrap = 3});
  EXPECT_THAT(runs(), ElementsAre("M1 aborted 0-80 80/72 60+2", "M1 finished 100-150 50/48 37+1"));
}

TEST_F(RunLogTest, WorkIsTheTimeThatTheMachineWasOpenAndUp) {
  set(Machine{.id = "M1", .closed = {{at(30), at(90)}}});
  report(kOperationStart, "1", {.at = at(0)});
  send({.type = kMachineDown, .at = at(80), .machine = "M1"});
  send({.type = kMachineUp, .at = at(100), .machine = "M1"});
  report(kOperationFinish, "1", {.at = at(200)});
  EXPECT_THAT(runs(), ElementsAre("M1 finished 0-200 130/110 100+0"));
}

TEST_F(RunLogTest, AStartElsewhereEndsTheFirstRun) {
  report(kOperationStart, "1", {.at = at(0)});
  report(kOperationProgress, "1", {.at = at(40), .done = 30});
  EXPECT_THAT(report(kOperationStart, "1", {.at = at(50), .machine = "M2"}), warns_of("it was running on M1"));
  EXPECT_EQ(row("A").quantity, 70);
  EXPECT_THAT(runs(), ElementsAre("M1 aborted 0-50 50/40 30+0"));
}

TEST_F(RunLogTest, StartsThatComeLateCompleteTheirRuns) {
  report(kOperationAbort, "1", {.at = at(80), .done = 60});
  report(kOperationStart, "1", {.at = at(0)});
  report(kOperationFinish, "1", {.at = at(150)});
  report(kOperationStart, "1", {.at = at(0)});
  EXPECT_EQ(runs().back(), "M1 finished ?-150 ?/50 40+0");
  report(kOperationStart, "1", {.at = at(100)});
  EXPECT_THAT(runs(), ElementsAre("M1 aborted 0-80 80/70 60+0", "M1 finished 100-150 50/50 40+0"));
}

TEST_F(RunLogTest, AnAbortThatItsRestartOvertookSplitsTheRun) {
  report(kOperationStart, "1", {.at = at(0)});
  report(kOperationStart, "1", {.at = at(100)});
  report(kOperationAbort, "1", {.at = at(80), .done = 60});
  EXPECT_EQ(std::tuple(row("A").quantity, row("A").start), std::tuple(40, at(100)));
  EXPECT_THAT(runs(), ElementsAre("M1 aborted 0-80 80/70 60+0"));
}

TEST_F(RunLogTest, LateScrapCorrectsAFinishedRun) {
  report(kOperationStart, "1", {.at = at(0)});
  report(kOperationFinish, "1", {.at = at(110)});
  report(kOperationProgress, "1", {.at = at(109), .scrap = 5});
  report(kOperationProgress, "1", {.done = 0, .scrap = 0});
  EXPECT_THAT(runs(), ElementsAre("M1 finished 0-110 110/110 95+5"));
}

TEST_F(RunLogTest, AnAbortAfterAReopenLeavesTheFinishedRunAlone) {
  report(kOperationFinish, "1", {.at = at(110)});
  report(kOperationReopen, "1");
  report(kOperationAbort, "1");
  EXPECT_THAT(runs(), ElementsAre("M1 finished ?-110 ?/110 100+0"));
}

TEST_F(RunLogTest, ReworkIsARunOfItsOwn) {
  report(kOperationStart, "1", {.at = at(0)});
  report(kOperationFinish, "1", {.at = at(110)});
  report(kOperationReopen, "1", {.at = at(120), .done = 90});
  report(kOperationStart, "1", {.at = at(130)});
  report(kOperationFinish, "1", {.at = at(150)});
  EXPECT_THAT(runs(), ElementsAre("M1 finished 0-110 110/110 100+0", "M1 finished 130-150 20/20 10+0"));
}

}  // namespace
}  // namespace batsched

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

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
  send({event::Start{{"A", "1"}}, at(0)});
  send({event::Abort{.on = {"A", "1"}, .done = 60, .scrap = 2}, at(80)});
  send({event::Start{{"A", "1"}}, at(100)});
  send({event::Finish{.on = {"A", "1"}, .scrap = 3}, at(150)});
  EXPECT_THAT(runs(), ElementsAre("M1 aborted 0-80 80/72 60+2", "M1 finished 100-150 50/48 37+1"));
}

TEST_F(RunLogTest, WorkIsTheTimeThatTheMachineWasOpenAndUp) {
  set(Machine{.id = "M1", .closed = {{at(30), at(90)}}});
  send({event::Start{{"A", "1"}}, at(0)});
  send({event::Down<Machine>{"M1"}, at(80)});
  send({event::Up<Machine>{"M1"}, at(100)});
  send({event::Finish{{"A", "1"}}, at(200)});
  EXPECT_THAT(runs(), ElementsAre("M1 finished 0-200 130/110 100+0"));
}

TEST_F(RunLogTest, AStartElsewhereEndsTheFirstRun) {
  send({event::Start{{"A", "1"}}, at(0)});
  send({event::Count{.on = {"A", "1"}, .done = 30}, at(40)});
  EXPECT_THAT(send({event::Start{{"A", "1", "M2"}}, at(50)}), warns_of("it was running on M1"));
  EXPECT_EQ(row("A").quantity, 70);
  EXPECT_THAT(runs(), ElementsAre("M1 aborted 0-50 50/40 30+0"));
}

TEST_F(RunLogTest, StartsThatComeLateCompleteTheirRuns) {
  send({event::Abort{.on = {"A", "1"}, .done = 60}, at(80)});
  send({event::Start{{"A", "1"}}, at(0)});
  send({event::Finish{{"A", "1"}}, at(150)});
  send({event::Start{{"A", "1"}}, at(0)});
  EXPECT_EQ(runs().back(), "M1 finished ?-150 ?/50 40+0");
  send({event::Start{{"A", "1"}}, at(100)});
  EXPECT_THAT(runs(), ElementsAre("M1 aborted 0-80 80/70 60+0", "M1 finished 100-150 50/50 40+0"));
}

TEST_F(RunLogTest, AnAbortThatItsRestartOvertookSplitsTheRun) {
  send({event::Start{{"A", "1"}}, at(0)});
  send({event::Start{{"A", "1"}}, at(100)});
  send({event::Abort{.on = {"A", "1"}, .done = 60}, at(80)});
  EXPECT_EQ(std::tuple(row("A").quantity, row("A").start), std::tuple(40, at(100)));
  EXPECT_THAT(runs(), ElementsAre("M1 aborted 0-80 80/70 60+0"));
}

TEST_F(RunLogTest, LateScrapCorrectsAFinishedRun) {
  send({event::Start{{"A", "1"}}, at(0)});
  send({event::Finish{{"A", "1"}}, at(110)});
  send({event::Count{.on = {"A", "1"}, .scrap = 5}, at(109)});
  send({event::Count{.on = {"A", "1"}, .done = 0, .scrap = 0}});
  EXPECT_THAT(runs(), ElementsAre("M1 finished 0-110 110/110 95+5"));
}

TEST_F(RunLogTest, AnAbortAfterAReopenLeavesTheFinishedRunAlone) {
  send({event::Finish{{"A", "1"}}, at(110)});
  send({event::Reopen{{"A", "1"}}});
  send({event::Abort{{"A", "1"}}});
  EXPECT_THAT(runs(), ElementsAre("M1 finished ?-110 ?/110 100+0"));
}

TEST_F(RunLogTest, ReworkIsARunOfItsOwn) {
  send({event::Start{{"A", "1"}}, at(0)});
  send({event::Finish{{"A", "1"}}, at(110)});
  send({event::Reopen{.on = {"A", "1"}, .done = 90}, at(120)});
  send({event::Start{{"A", "1"}}, at(130)});
  send({event::Finish{{"A", "1"}}, at(150)});
  EXPECT_THAT(runs(), ElementsAre("M1 finished 0-110 110/110 100+0", "M1 finished 130-150 20/20 10+0"));
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "daemon/files/problem_file.h"
#include "tests/daemon/refusal.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class ProblemFileTest : public testing::Test {
 protected:
  static ProblemFile read(const char* text, const char* name = "problem.txt") {
    return read_problem(text, name, {.present = kMonday});
  }
  static std::string fault_in(const char* text) {
    return refusal_of([&] { read(text); });
  }
};

TEST_F(ProblemFileTest, NowIsZeroUntilADateTurnsUp) {
  EXPECT_EQ(read(R"({"orders": [{"id": "A", "product": "p", "due": 60}]})").orders[0].due, kEpoch + kMinute);
  EXPECT_EQ(read(R"({"orders": [{"id": "A", "product": "p", "due": 60, "release": "2027-01-01"}]})").orders[0].due,
            kMonday + kMinute);
}

TEST_F(ProblemFileTest, AKeyGivenTwiceIsRefused) {
  EXPECT_THAT(fault_in(R"({"now": 1, "now": 2})"), HasSubstr("given twice"));
}

TEST_F(ProblemFileTest, TextFormatsAreToldByContent) {
  EXPECT_EQ(read("1 2 2\n1 2 0 5 1 7\n").orders[0].routing.operations[0].machines.size(), 2U);
  EXPECT_EQ(read("1 2\n0 5 1 7 -1 -1\n").orders[0].routing.operations.size(), 2U);
  EXPECT_EQ(read("1 3\n15 17 19\n").orders[0].routing.any_order.size(), 1U);
  EXPECT_TRUE(read("2 1 1\n0 1\n1 0 5\n1 0 7\n").orders[0].routing.parallel);
}

TEST_F(ProblemFileTest, TextThatFitsTwoFormatsAsksWhich) {
  EXPECT_THAT(fault_in("1 2\n1 5\n"), HasSubstr("--format"));
  EXPECT_EQ(read("1 2\n1 5\n", "a.osp").orders[0].routing.operations.size(), 2U);
}

TEST_F(ProblemFileTest, CsvRowsJoinIntoOperationsAndSpans) {
  const Routing routing =
      read("Order;Operation;Machine;Duration (min);Span\nA;10;M1;1,5;x\nA;10;M2;2;\nA;20;M1;3;x\n").orders[0].routing;
  EXPECT_THAT(routing.operations[0].machines,
              ElementsAre(MachineChoice{"M1", 90 * kSecond}, MachineChoice{"M2", 2 * kMinute}));
  EXPECT_THAT(routing.any_order, ElementsAre(ElementsAre("10", "20")));
}

TEST_F(ProblemFileTest, ACellListsNeeds) {
  const ProblemFile file =
      read("order,operation,machine,duration,needs\nA,1,M,1,\"jig; @setting (setup)\r\nCarl|Dana (work)\"\n");
  EXPECT_THAT(
      file.orders[0].routing.operations[0].needs,
      ElementsAre(Need{{"jig"}}, Need{{}, "setting", During::kSetup}, Need{{"Carl", "Dana"}, "", During::kWork}));
}

TEST_F(ProblemFileTest, CsvRowsGiveEachPersonsTime) {
  const Routing routing =
      read("order,operation,machine,resource,duration,setup (min)\nA,1,M,Anna,35,2\nA,1,M,Ben,50,\n").orders[0].routing;
  EXPECT_THAT(routing.operations[0].machines[0].time_by,
              ElementsAre(testing::Pair("Anna", 35 * kSecond), testing::Pair("Ben", 50 * kSecond)));
  EXPECT_EQ(routing.operations[0].setup, 2 * kMinute);
}

TEST_F(ProblemFileTest, OneCsvDateSettlesTheOthers) {
  EXPECT_EQ(
      read("order,operation,machine,duration,release\nA,1,M,1,01/03/2027\nB,1,M,1,25/03/2027\n").orders[0].release,
      kMonday);
}

TEST_F(ProblemFileTest, AGuessedCodePageIsNoSecret) {
  EXPECT_THAT(read("order,operation,machine,duration\nA,1,\xCF\xE8\xEB\xE0,1\n").warnings,
              ElementsAre(HasSubstr("Windows-1252")));
}

TEST_F(ProblemFileTest, CsvRowsMustAgree) {
  EXPECT_EQ(fault_in("order,operation,machine,duration,weight\nA,1,M,1,2\nA,2,M,1,3\n"),
            "line 3, column 'weight': it differs from line 2");
}

}  // namespace
}  // namespace batsched

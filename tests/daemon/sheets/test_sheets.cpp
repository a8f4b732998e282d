#include <gmock/gmock.h>

#include "daemon/files/problem_file.h"
#include "tests/daemon/refusal.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

using testing::AllOf;

class Sheets : public testing::Test {
 protected:
  ProblemFile read(const std::string& text) const { return read_problem(text, "export.csv", options); }
  std::string refusal(const std::string& text) const {
    return refusal_of([&] { read(text); });
  }
  std::vector<std::string> warnings(const std::string& text) const { return read(text).warnings; }

  /// Of the first order, as in "10 Saw=12 Mill=9; 20 QC=5", with whole minutes for its quantity.
  std::string steps(const std::string& text) const {
    const Order order = read(text).orders.at(0);
    std::string all;
    for (const Operation& operation : order.routing.operations) {
      all += (all.empty() ? "" : "; ") + operation.id;
      for (const MachineChoice& choice : operation.machines) {
        const Time work = time_on(order, operation, Machine{.id = choice.machine}).value_or(-kMinute);
        all += ' ' + choice.machine + '=' + std::to_string((work + operation.setup.value_or(0)) / kMinute);
      }
    }
    return all;
  }

  static inline const std::string kHead = "Order,Operation,Machine,Duration (min)\n";
  FileOptions options{.present = kMonday};
};

TEST_F(Sheets, UsualHeadingsAreKnown) {
  for (const char* head : {"Job,Op No,Work Center,Setup Time (h),Run Time per Piece (min),Qty",
                           "WORK_ORDER_NO,OPER_NO,WORK_CENTER_NO,SETUP_HOURS,CYCLE_TIME_MIN,ORDER_QTY",
                           "Fertigungsauftrag,AFO,Arbeitsplatz,Rüstzeit [Std],te [min],Auftragsmenge",
                           "JobNum,OprSeq,ResourceGrpID,EstSetHours,Expected cycle time (min),RunQty",
                           "Auftragsnr.,Vorgang,Maschine,Rüstzeit in h,Zeit je Stück (Min.),Stückzahl"})
    EXPECT_EQ(steps(head + std::string("\nA,10,Press,1.5,1.2,100\n")), "10 Press=210") << head;
}

TEST_F(Sheets, ItSaysHowEachHeadingWasUnderstood) {
  EXPECT_THAT(read("Job,Op,Machine,Time (h),Customer\nA,1,M,1,North\n").notes,
              Contains(AllOf(HasSubstr("'Job' is order"), HasSubstr("'Time (h)' is duration, in h"),
                             HasSubstr("'Customer' is data"))));
}

TEST_F(Sheets, UnitsMayStandBelowTheHeadingOrBesideTheValue) {
  EXPECT_EQ(steps("Order,Operation,Machine,Setup,Duration\n,,,[min],[h]\nA,10,Saw,5,2\n"), "10 Saw=125");
  EXPECT_EQ(steps("Order,Operation,Machine,Duration,Unit\nA,10,Saw,2,H\nA,20,Mill,3,MIN\n"), "10 Saw=120; 20 Mill=3");
}

TEST_F(Sheets, RatesAndBaseQuantitiesGiveTheTimeOfAPiece) {
  EXPECT_EQ(steps("Order,Operation,Machine,Rate (pcs/h),Qty\nA,10,Saw,40,100\n"), "10 Saw=150");
  EXPECT_EQ(steps("Order,Operation,Machine,Machine time (min),Base qty,Qty\nA,10,Saw,30,100,400\n"), "10 Saw=120");
}

TEST_F(Sheets, MachinesMayHaveAColumnEach) {
  EXPECT_EQ(steps("Job,Operation,M1 (min),M2 (min)\nJ,1,4,3\nJ,2,-,2\n"), "1 M1=4 M2=3; 2 M2=2");
  EXPECT_EQ(steps("Job,Op,Machine 1,Time 1 (min),Machine 2,Time 2 (min)\nJ,1,Saw,4,Mill,3\n"), "1 Mill=3 Saw=4");
}

TEST_F(Sheets, AListOfMachinesMayHaveAListOfTimes) {
  EXPECT_EQ(steps(kHead + "A,10,Saw|Mill,3|4\nA,20,\"[1, 2]\",\"[5, 6]\"\n"), "10 Mill=4 Saw=3; 20 1=5 2=6");
  EXPECT_THAT(refusal(kHead + "A,10,Saw|Mill,3|4|5\n"), HasSubstr("'3|4|5' is not a duration"));
}

TEST_F(Sheets, AMatrixMayLeaveItsCornerEmpty) { EXPECT_EQ(steps(",M1 (min),M2 (min)\nJ,4,3\n"), "M1 M1=4; M2 M2=3"); }

TEST_F(Sheets, FiguresAreNotTakenForMachines) {
  EXPECT_THAT(refusal("Job,Op,Place,Labour hours,Unit cost\nA,10,Saw,2,3\n"), HasSubstr("--column machine="));
}

TEST_F(Sheets, WhatWouldPlanTooMuchOrTooLittleIsWarnedOf) {
  const std::string head = "Order,Operation,Machine,Per piece (min),Qty,Status,Qty complete,\n";
  EXPECT_THAT(warnings(head + "A,10,Saw,1,5,Released,0,\n"), IsEmpty());
  for (const auto& [row, words] : {std::pair{"A,10,Saw,1,,Released,0,", "counts as one piece"},
                                   {"A,10,Saw,1,NaN,Released,0,", "'NaN' is read as an empty cell"},
                                   {"A,10,Saw,1,5,Wobbly,0,", "'Wobbly' is not understood"},
                                   {"A,10,Saw,1,5,Released,some,", "'some' is not a number"},
                                   {"A,10,Saw,1,5,Released,0,rush", "column H has no heading"},
                                   {"A,10,Saw,1,5\na,20,Saw,1,5", "differ only in case"}})
    EXPECT_THAT(warnings(head + row), Contains(HasSubstr(words)));
}

TEST_F(Sheets, TitlesTotalsAndRepeatedHeadsAreNoWork) {
  EXPECT_EQ(steps("Order book\n\n" + kHead + "A,10,Saw,5\n" + kHead + ",20,Mill,7\nTotal,,,12\n"),
            "10 Saw=5; 20 Mill=7");
  EXPECT_EQ(steps(kHead + "-,-,-,-\nA,10,Saw,5\nA,20,Mill,7\nTotal,30,,12\n"), "10 Saw=5; 20 Mill=7");
  EXPECT_EQ(read(kHead + "Total,10,Saw,5\n").orders.at(0).id, "Total");
}

TEST_F(Sheets, StepsRunByTheirNumbersWhateverTheRowsAreSortedBy) {
  EXPECT_EQ(steps(kHead + "A,100,Drill,1\nB,10,Drill,1\nA,20,Mill,2\nA,3,Saw,3\n"), "3 Saw=3; 20 Mill=2; 100 Drill=1");
  EXPECT_THAT(warnings(kHead + "A,Drill,M1,1\nB,Drill,M1,1\nA,Cut,M2,2\n"), Contains(HasSubstr("'Sequence'")));
}

TEST_F(Sheets, AStepThatComesTwiceIsDoneTwice) {
  EXPECT_EQ(steps(kHead + "A,Check,QC,1\nA,Grind,G,2\nA,Check,QC,3\n"), "Check QC=1; Grind G=2; Check (2) QC=3");
}

TEST_F(Sheets, OtherColumnsGoToTheOrderOrToTheStepThatTheyDifferBy) {
  const Order order =
      read("Order,Operation,Machine,Duration,Customer,Text\nA,1,M,1,North,saw\nA,2,M,1,North,mill\n").orders.at(0);
  EXPECT_THAT(order.data, ElementsAre(testing::Pair("\"Customer\"", "\"North\"")));
  EXPECT_THAT(order.routing.operations.at(1).data, ElementsAre(testing::Pair("\"Text\"", "\"mill\"")));
}

TEST_F(Sheets, WhatCannotBeGuessedIsRefusedWithTheFlagThatSettlesIt) {
  const std::string sheet = "Order,Operation,Place,Duration (min)\nA,10,Saw,12\n";
  EXPECT_THAT(refusal(sheet), AllOf(HasSubstr("'Place'"), HasSubstr("--column machine=")));
  options.sheets.columns = {"machine=Place"};
  EXPECT_EQ(steps(sheet), "10 Saw=12");
  options.sheets.columns = {"machine=Palace"};
  EXPECT_THAT(refusal(sheet), HasSubstr("no column 'Palace'"));
}

TEST_F(Sheets, AColumnOfTheSettingsHoldsOnlyWhereItFits) {
  options.sheets.usual_columns = {"machine=Place"};
  EXPECT_EQ(steps(kHead + "A,10,Saw,12\n"), "10 Saw=12");
}

TEST_F(Sheets, ATimeThatMayBeForTheLotOrThePieceIsRefused) {
  const std::string sheet = "Order,Operation,Machine,Run Time (min),Qty\nA,10,Saw,2,30\n";
  EXPECT_THAT(refusal(sheet), HasSubstr("--column 'per_piece=Run Time (min)'"));
  options.sheets.columns = {"per_piece=Run Time (min)"};
  EXPECT_EQ(steps(sheet), "10 Saw=60");
}

TEST_F(Sheets, ABareNumberBesideUnitsIsWarnedOf) {
  EXPECT_THAT(warnings("Order,Operation,Machine,Setup (min),Duration\nA,10,Saw,5,12\n"),
              Contains(HasSubstr("'12' has no unit")));
}

TEST_F(Sheets, AUnitThatDoesNotFitIsRefused) {
  EXPECT_THAT(refusal("Order,Operation,Machine,Duration (kg)\nA,10,Saw,5\n"), HasSubstr("'kg' is not a unit of time"));
  EXPECT_THAT(refusal("Order,Operation,Machine,Duration,Quantity (h)\nA,10,Saw,5,2\n"), HasSubstr("'h' is not"));
}

TEST_F(Sheets, ANameWithASeparatorIsSplitOnlyAloud) {
  const std::string sheet = kHead + "A,10,\"Saw, large\",5\n";
  EXPECT_THAT(warnings(sheet), Contains(HasSubstr("is read as 2 machines")));
  options.known_machines = {"Saw, large"};
  EXPECT_EQ(steps(sheet), "10 Saw, large=5");
}

TEST_F(Sheets, AListWrittenAnotherWayMakesNoMachine) {
  for (const char* list : {"M1/M2", "M1 or M2", "M1 M2", "M1+M2", "M1:5"})
    EXPECT_THAT(refusal(kHead + "A,10," + list + ",5\n"), HasSubstr("ambiguous")) << list;
}

TEST_F(Sheets, ANearMissNamesTheMachineThatWasMeant) {
  options.known_machines = {"Lathe 1"};
  EXPECT_THAT(refusal(kHead + "A,10,Lahte 1,5\n"), HasSubstr("is 'Lathe 1' meant?"));
  EXPECT_EQ(steps(kHead + "A,10,Lathe 2,5\n"), "10 Lathe 2=5");
}

TEST_F(Sheets, EveryBadCellIsNamedAtOnce) {
  EXPECT_THAT(refusal("Order,Operation,Machine,Duration,Due\nA,10,Saw,60,ASAP\nB,10,Saw,long,\nC,10,,5,\n"),
              AllOf(HasSubstr("line 2, column 'Due'"), HasSubstr("line 3, column 'Duration'"),
                    HasSubstr("line 4, column 'Machine'")));
}

TEST_F(Sheets, AnyCodePageCanBeNamed) {
  options.sheets.encoding = "cp1250";
  EXPECT_EQ(steps(kHead + "A,10,Pi\xB3o,5\n"), "10 Piło=5");
  options.sheets.encoding = "klingon";
  EXPECT_THAT(refusal(kHead + "A,10,Saw,5\n"), HasSubstr("--encoding"));
}

TEST_F(Sheets, RowsOfOneStepThatAColumnTellsApartAreNoChoiceOfMachines) {
  for (const std::string column : {"Version", "Routing revision", "Sub-assembly", "Job card", "Operation description"})
    EXPECT_THAT(refusal("Order,Operation,Machine,Duration (min)," + column + "\nA,10,Saw,5,x\nA,10,Mill,9,y\n"),
                HasSubstr("column '" + column + "'"));
  const std::string sheet =
      "Order,Operation,Machine,Duration (min),Machine description,Colour\nA,10,Saw,5,old,red\nA,10,Mill,9,new,blue\n";
  EXPECT_EQ(steps(sheet), "10 Mill=9 Saw=5");
  EXPECT_THAT(warnings(sheet), ElementsAre(HasSubstr("'Colour'")));
}

TEST_F(Sheets, AnUnusedColumnThatMayChangeThePlanIsNamed) {
  for (const std::string column : {"Queue time (h)", "Scrap %", "Overlap qty", "Predecessor op no."}) {
    EXPECT_THAT(warnings("Order,Operation,Machine,Duration (min)," + column + "\nA,10,Saw,5,2\n"),
                Contains(HasSubstr(column)));
  }
  EXPECT_THAT(warnings("Order,Operation,Machine,Duration (min),Cost per hour\nA,10,Saw,5,2\n"), IsEmpty());
}

TEST_F(Sheets, AWholeNumberWithDecimalsIsTheSameId) {
  EXPECT_EQ(steps(kHead + "A,10.0,1.0,5\nA,10,2,6\nA,10.5,1,7\n"), "10 1=5 2=6; 10.5 1=7");
}

TEST_F(Sheets, ACycleMayMakeSeveralPieces) {
  EXPECT_EQ(steps("Order,Operation,Machine,Cycle time (s),Cavities,Qty\nA,10,Press,30,4,800\n"), "10 Press=100");
}

TEST_F(Sheets, HeadingsAreKnownInFourMoreLanguages) {
  for (const char* head :
       {"Orden;Operación;Máquina;Tiempo de preparación (min);Tiempo de ciclo (s);Cantidad",
        "Ordre de fabrication;Opération;Poste de travail;Temps de réglage (min);Temps de cycle (s);Quantité",
        "Commessa;Fase;Macchina;Tempo di attrezzaggio (min);Tempo ciclo (s);Quantità",
        "Zlecenie;Operacja;Maszyna;Czas przezbrojenia (min);Czas cyklu (s);Ilość"})
    EXPECT_EQ(steps(head + std::string("\nA;10;Press;90;72;100\n")), "10 Press=210") << head;
}

TEST_F(Sheets, ExportsOfOdooAndErpNextHaveTheirOwnUnits) {
  EXPECT_EQ(
      steps("Reference,Product,Quantity,Work Orders/Work Order,Work Orders/Work Center,Work Orders/Expected Duration\n"
            "WH/MO/1,Table,4,Cut,Saw,60\n,,,Join,Bench,90\n"),
      "Cut Saw=60; Join Bench=90");
  EXPECT_EQ(steps("ID,Item To Manufacture,Qty To Manufacture,Operation (Operations),Workstation (Operations),Time "
                  "(Operations)\n"
                  "WO-1,Table,4,Cut,Saw,60\n,,,Join,Bench,90\n"),
            "Cut Saw=60; Join Bench=90");
}

TEST_F(Sheets, OneCauseGetsOneMessage) {
  std::string sheet = "Order,Operation,Machine,Duration (min),Due\n";
  for (int order = 0; order < 300; ++order) sheet += std::to_string(order) + ",10,Saw,5,ASAP\n";
  const std::string message = refusal(sheet);
  EXPECT_THAT(message, HasSubstr("line 2, column 'Due'"));
  EXPECT_LE(std::ranges::count(message, '\n'), 2) << message;
}

TEST_F(Sheets, AChangeoverMatrixMayHaveItsUnitInTheCorner) {
  options.known_machines = {"M1"};
  const Machine machine = read("Machine,From \\ To (min),red,blue\nM1,red,-,15\nM1,blue,40,-\n").machines.at(0);
  EXPECT_EQ(machine.setups, (SetupMatrix{{"red", "blue", 15 * kMinute}, {"blue", "red", 40 * kMinute}}));
}

TEST_F(Sheets, ABreakPartsItsShiftAlsoAfterMidnight) {
  options.known_machines = {"M1"};
  EXPECT_THAT(read("Machine,Days,From,To,Break\nM1,mon,22:00,06:00,02:00-02:30\n").machines.at(0).shifts,
              ElementsAre(Shift{0b10, 22 * kHour, 2 * kHour}, Shift{0b100, 150 * kMinute, 6 * kHour}));
}

}  // namespace
}  // namespace batsched

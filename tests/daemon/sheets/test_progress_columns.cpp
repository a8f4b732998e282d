#include "daemon/files/problem_file.h"
#include "daemon/formats/order_json.h"
#include "tests/daemon/refusal.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class ProgressInSheets : public testing::Test {
 protected:
  /// The further columns of an order of 10 pieces with two steps. Gives its bookings, as in "open; 10 finished done 9".
  std::string booked(const std::string& headings, const std::string& first, const std::string& second) {
    return booked("Order,Operation,Machine,Per piece (min),Qty," + headings + "\nA,10,Saw,1,10," + first +
                  "\nA,20,Mill,1,10," + second);
  }
  std::string booked(const std::string& text) {
    ProblemFile file = read_problem(text, "export.csv", options);
    warnings = file.warnings;
    std::string all;
    for (const Json& booking : bookings_json(file.bookings["A"])) {
      std::string own = plain_text(member(booking, "operation")) + ' ' + plain_text(member(booking, "status"));
      for (const char* count : {"done", "scrap", "remaining"}) {
        if (booking.contains(count)) own = std::string(trim(own)) + ' ' + count + ' ' + plain_text(booking[count]);
      }
      all.append(all.empty() ? "" : "; ").append(trim(own));
    }
    return all;
  }
  Json change_by(const std::string& text) {
    options.for_daemon = true;
    return read_events(text, "export.csv", options, warnings).at(0);
  }

  FileOptions options{.present = kMonday};
  std::vector<std::string> warnings;
};

TEST_F(ProgressInSheets, ColumnsBesideStepsAreTheirs) {
  EXPECT_EQ(booked("Status,Gutmenge,Scrap qty", "Erledigt,9,1", "WIP,0,"), "open; 10 finished done 9 scrap 1; 20 open");
  EXPECT_EQ(booked("Qty remaining", "-2", "4"), "10 remaining 0; 20 remaining 4");
  EXPECT_EQ(booked("Done", "x", ""), "10 finished");
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(ProgressInSheets, AStatusOnAllStepsIsTheOrders) {
  EXPECT_EQ(booked("Status", "Cancelled", "Cancelled"), "cancelled");
  EXPECT_EQ(booked("Status", "Cancelled", "Open"), "open; 10 cancelled; 20 open");
  EXPECT_EQ(booked("Status", "Done", "On hold"), "held; 10 finished; 20 held");
  EXPECT_EQ(booked("Status,Op status", "Closed,Open", "Closed,Open"), "finished; 10 open; 20 open");
  EXPECT_EQ(booked("Order,Status,Op,Machine,Duration\nA,Done,1,M,1\n,,2,M,1\n"), "finished");
}

TEST_F(ProgressInSheets, WhatIsInDoubtClosesNothingAndIsWarnedOf) {
  EXPECT_EQ(booked("Order status", "90", "90"), "");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("sheets.statuses")));
  EXPECT_EQ(booked("Order status", "Closed", "Open"), "");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("rows differ")));
  EXPECT_EQ(booked("Scrap", "2", "2"), "scrap 2");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("counts once")));
  EXPECT_EQ(booked("Order,Op,Machine,Duration,Qty done\nA,1,M,60,5\n"), "");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("has no quantity")));
  for (const char* heading : {"Scrap %", "Scrap (%)", "Remaining (h)", "% complete"}) {
    EXPECT_EQ(booked(heading, "3", "4"), "");
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("only kept as data"))) << heading;
  }
}

TEST_F(ProgressInSheets, TheSettingsAddWords) {
  options.sheets.statuses = {{"90", "finished"}, {"Closed", "open"}};
  EXPECT_EQ(booked("Op status", "90.0", "closed"), "open; 10 finished; 20 open");
}

TEST_F(ProgressInSheets, ASheetWithNoStepsChangesOnlyItsFilledCells) {
  EXPECT_EQ(change_by("Job,Weight,Due,Rush\nA,3,-,\n"),
            Json::parse(R"({"type": "order.update", "id": "A", "weight": 3, "due": null, "merge": true})"));
  EXPECT_EQ(change_by("Job,Material date\nA,2027-03-01\n")["release"], json_seconds(kMonday));
  EXPECT_EQ(change_by("Job,Op,Qty,Qty done\nA,10,50,5\n"),
            Json::parse(
                R"({"type": "order.update", "id": "A", "merge": true, "progress": [{"operation": "10", "done": 5}]})"));
}

TEST_F(ProgressInSheets, SuchASheetIsNothingToSolve) {
  EXPECT_THAT(refusal_of([&] { booked("Order,Due\nA,2027-03-01\n"); }), HasSubstr("--column machine="));
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "tests/daemon/database_fixture.h"
#include "tests/daemon/engine_instance.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class EventProcessorTest : public DatabaseFixture {
 protected:
  EventProcessorTest() {
    processor.restart(now);
    take(R"({"type": "machine.set", "id": "M1"})");
    product("known");
  }
  std::vector<Status> take(const std::string& json) { return processor.take(parse_json(json), now); }
  std::vector<Status> product(const std::string& id) {
    return take(R"({"type": "product.set", "operations": [{"id": 1, "machines": {"M1": 60}}], "id": ")" + id + "\"}");
  }
  std::vector<Status> order(const std::string& product, const std::string& more = "") {
    return take(R"({"type": "order.set", "id": "007", "product": ")" + product + '"' + more + '}');
  }
  std::vector<Status> report(const std::string& verb, const std::string& more = "") {
    return take(R"({"order": 7, "operation": 1, "type": "operation.)" + verb + '"' + more + '}');
  }
  const Row& only_row() const { return processor.engine->planner().schedule().rows.at(0); }

  using enum Status;
  Clocks now{kMonday};
  Instance processor{path};
};

TEST_F(EventProcessorTest, ALaterOrderEndsOneThatWaits) {
  order("later", R"(, "quantity": 10)");
  processor.restart(now);
  EXPECT_THAT(order("known", R"(, "quantity": 500)"), ElementsAre(kApplied, kRejected));
  product("later");
  EXPECT_EQ(only_row().quantity, 500);
}

TEST_F(EventProcessorTest, SoDoesOneThatOnlyRestates) {
  order("known");
  order("later", R"(, "quantity": 10)");
  order("known");
  product("later");
  EXPECT_EQ(only_row().quantity, 1);
}

TEST_F(EventProcessorTest, ButNotOneThatHappenedEarlier) {
  order("later", R"(, "quantity": 10, "at": 1803859100)");
  order("known", R"(, "at": 1803859000)");
  product("later");
  EXPECT_EQ(only_row().quantity, 10);
}

TEST_F(EventProcessorTest, ACancelEndsAWaitingOrderAndFreesItsId) {
  order("knwon");
  EXPECT_THAT(take(R"({"type": "order.cancel", "order": 7})"), ElementsAre(kApplied, kRejected));
  order("known");
  EXPECT_EQ(only_row().order, "007");
}

TEST_F(EventProcessorTest, ReportsThatWaitedForAMachineUndoNothing) {
  order("known");
  for (const char* verb : {"start", "finish", "abort"}) report(verb, R"(, "machine": "M9")");
  report("start", R"(, "machine": "M1")");
  take(R"({"type": "machine.remove", "machine": "M9"})");
  processor.restart(now);
  take(R"({"type": "machine.set", "id": "M9"})");
  EXPECT_EQ(std::tuple(only_row().machine, only_row().state), std::tuple("M1", RowState::kRunning));
  EXPECT_NE(processor.engine->plant().machine("M9"), nullptr);
}

TEST_F(EventProcessorTest, AReportWaitsForAnOrderByItsNumber) {
  EXPECT_THAT(report("finish"), ElementsAre(kWaiting));
  EXPECT_THAT(order("known"), ElementsAre(kApplied, kApplied));
  EXPECT_TRUE(processor.engine->plant().orders.empty());
  EXPECT_THAT(report("reopen"), ElementsAre(kApplied));
  EXPECT_EQ(only_row().order, "007");
}

TEST_F(EventProcessorTest, ARejectedEventIsNoDuplicateAndNorAreItsDuplicates) {
  const std::string id = R"(, "event_id": 1)";
  order("later", id);
  EXPECT_THAT(order("later", id), ElementsAre(kDuplicate));
  now.age += kHour;
  processor.engine->tick(now);
  product("later");
  EXPECT_THAT(order("later", id), ElementsAre(kApplied));
  EXPECT_THAT(order("later", id), ElementsAre(kDuplicate));
}

TEST_F(EventProcessorTest, NotEvenWithinOneMessage) {
  const std::string early = R"({"type": "operation.start", "order": "A", "operation": 2, "event_id": 1})";
  const auto with_step = [](const char* id) {
    return std::string(R"({"type": "order.set", "id": "A", "operations": [{"machines": {"M1": 9}, "id": )") + id +
           "}]}";
  };
  EXPECT_THAT(take('[' + with_step("1") + ',' + early + ',' + with_step("2") + ',' + early + ']'),
              ElementsAre(kApplied, kRejected, kApplied, kApplied));
}

}  // namespace
}  // namespace batsched

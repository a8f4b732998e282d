#include <gmock/gmock.h>

#include "daemon/formats/event_json.h"
#include "tests/daemon/refusal.h"
#include "tests/scheduler/random_shop.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class EventJsonTest : public testing::Test {
 protected:
  Event read(const char* text) { return read_event(parse_json(text), reading); }

  Reading reading;
};

TEST_F(EventJsonTest, TakesWhatAPlcWrites) {
  const Event event =
      read(R"({"Type": "OPERATION_PROGRESS", "ORDER": " A-1\u0000old", "operation": 10.0, "done": "3"})");
  const auto& count = std::get<event::Count>(event.body);
  EXPECT_EQ(count.on.order, "A-1");
  EXPECT_EQ(count.on.operation, "10");
  EXPECT_EQ(count.done, 3);
  EXPECT_THAT(reading.warnings, IsEmpty());
}

TEST_F(EventJsonTest, AMisspeltFieldIsNamed) {
  EXPECT_EQ(refusal_of([&] { read(R"({"type": "machine.up", "machine_id": "M1"})"); }),
            "machine: it is missing; is 'machine_id' meant to be it?");
}

TEST_F(EventJsonTest, NeedsAreIdsListsOrCapabilities) {
  const Event event = read(R"({"type": "machine.set", "id": "M1", "needs":
      ["jig", {"capability": "setting", "during": "Setup"}, {"resources": ["Carl", 7], "during": "work"}]})");
  EXPECT_THAT(std::get<event::Set<Machine>>(event.body).spec.needs,
              ElementsAre(Need{{"jig"}}, Need{{}, "setting", During::kSetup}, Need{{"Carl", "7"}, "", During::kWork}));
}

TEST_F(EventJsonTest, WhatNoShopCanHaveIsRefusedWithItsField) {
  for (const auto& [fields, refusal] : {
           std::pair{R"("machine.set", "batch": 0)", "batch: "},
           {R"("machine.set", "batch": 5, "capacity": 2)", "batch: an oven runs one batch at a time"},
           {R"("machine.set", "capacity": 1.5)", "capacity: "},
           {R"("machine.set", "needs": [["Anna", "Ben"]])", "needs[0]: it is ambiguous"},
           {R"("machine.set", "needs": [{"id": "jig", "during": "lunch"}])", "needs[0].during: 'lunch' is not a phase"},
           {R"("machine.set", "needs": [1, 2, 3, 4, 5, 6])", "needs: there are more than the limit of 5"},
           {R"("resource.set", "count": 0)", "count: "},
           {R"("resource.set", "shifts": [{"from": "06:00", "to": "14:00", "count": 2}])",
            "shifts[0].count: 2 is more"},
       }) {
    const std::string text = R"({"id": "X", "type": )" + std::string(fields) + '}';
    EXPECT_THAT(refusal_of([&] { read(text.c_str()); }), testing::StartsWith(refusal));
  }
}

TEST_F(EventJsonTest, WhatIsWrittenReadsBack) {
  RandomShop draw(1, 4, 10, 4);
  for (int count = 0; count < 1000; ++count) {
    const Json written = event_json(count % 4 == 0 ? draw.small_change(kMonday) : draw.event(kMonday));
    EXPECT_EQ(event_json(read_event(written, reading)), written);
  }
  EXPECT_THAT(reading.warnings, IsEmpty());
}

}  // namespace
}  // namespace batsched

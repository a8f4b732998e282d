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
  EXPECT_EQ(event.type, EventType::kOperationProgress);
  EXPECT_EQ(event.order, "A-1");
  EXPECT_EQ(event.operation, "10");
  EXPECT_EQ(event.done, 3);
  EXPECT_THAT(reading.warnings, IsEmpty());
}

TEST_F(EventJsonTest, AMisspeltFieldIsNamed) {
  EXPECT_EQ(refusal_of([&] { read(R"({"type": "machine.up", "machine_id": "M1"})"); }),
            "machine: it is missing; is 'machine_id' meant to be it?");
}

TEST_F(EventJsonTest, WhatIsWrittenReadsBack) {
  RandomShop draw(1, 4, 10);
  for (int count = 0; count < 500; ++count) {
    const Json written = event_json(draw.event(kMonday));
    EXPECT_EQ(event_json(read_event(written, reading)), written);
  }
  EXPECT_THAT(reading.warnings, IsEmpty());
}

}  // namespace
}  // namespace batsched

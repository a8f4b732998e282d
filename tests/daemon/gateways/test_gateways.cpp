#include <gmock/gmock.h>

#include "daemon/gateways/gateways.h"
#include "tests/daemon/refusal.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class GatewaysTest : public testing::Test {
 protected:
  void use(const char* format, const char* source = "") {
    gateways.configure(
        {{"plant/#", format, "", {{"fault", source, "[true]", R"({"type": "machine.down", "machine": "{name}"})"}}}});
  }
  /// The machines that the message takes down, or why it cannot.
  std::vector<std::string> fired(const char* payload, const char* topic = "plant/a") {
    std::vector<std::string> machines;
    for (const InboxMessage& message : gateways.translate(topic, payload, kMonday, false).delivery.messages) {
      machines.push_back(message.refusal.empty() ? parse_json(message.payload)["machine"].get<std::string>()
                                                 : message.refusal);
    }
    return machines;
  }

  Gateways gateways;
};

TEST_F(GatewaysTest, SpellingsOfOneValueAreNoChange) {
  use("json");
  EXPECT_THAT(fired(R"({"fault": 1, "name": "M1"})"), ElementsAre("M1"));
  EXPECT_THAT(fired(R"({"fault": "TRUE "})"), IsEmpty());
}

TEST_F(GatewaysTest, SourcesAreKeptApart) {
  use("json");
  fired(R"({"fault": 0, "name": "M1"})", "plant/a");
  EXPECT_THAT(fired(R"({"fault": 1, "name": "M2"})", "plant/b"), ElementsAre("M2"));
  EXPECT_THAT(fired(R"({"fault": 1})", "plant/a"), ElementsAre("M1"));
}

TEST_F(GatewaysTest, ARuleMayNameItsSource) {
  use("neuron", "plc2");
  EXPECT_THAT(fired(R"({"node": "plc1", "values": {"fault": 1, "name": "M1"}})"), IsEmpty());
  EXPECT_THAT(fired(R"({"node": "plc2", "tags": [{"name": "fault", "value": 1}, {"name": "name", "value": "M2"}]})"),
              ElementsAre("M2"));
}

TEST_F(GatewaysTest, AReplayedCacheFiresNothing) {
  use("neuron");
  fired(R"({"timestamp": 1803859100000, "values": {"fault": 0, "name": "M1"}})");
  EXPECT_THAT(fired(R"({"timestamp": 1803850000000, "values": {"fault": 1}})"), IsEmpty());
}

TEST_F(GatewaysTest, UncertainQualityFiresNothing) {
  use("siemens");
  EXPECT_THAT(fired(R"({"vals": [{"id": "fault", "val": 1, "qc": 1}]})"), IsEmpty());
}

TEST_F(GatewaysTest, ATagWithNoValueYetIsNamed) {
  use("kepware");
  EXPECT_THAT(fired(R"([{"id": "fault", "v": true, "q": true}])"),
              ElementsAre(HasSubstr("{name}: the tag has had no good value")));
}

}  // namespace
}  // namespace batsched

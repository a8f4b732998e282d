#include <gmock/gmock.h>

#include "tests/daemon/gateways/rules_fixture.h"

namespace batsched {
namespace {

class OpcuaFormatTest : public RulesFixture {
 protected:
  OpcuaFormatTest() { use("opcua", {kDown}); }
  /// The events for a writer that has not been heard before.
  std::vector<std::string> with_fault(const std::string& value) {
    return fired(fmt::format(R"({{"DataSetWriterId": 7, "Payload": {{"fault": {}}}}})", value),
                 "t" + std::to_string(++topics));
  }

  int topics = 0;
};

TEST_F(OpcuaFormatTest, EveryEncodingOfAValue) {
  for (const char* value :
       {"true", R"({"Value": true})", R"({"Type": 1, "Body": true})", R"({"UaType": 1, "Value": true})",
        R"({"Value": {"Type": 1, "Body": true}, "StatusCode": {"Code": 0, "Symbol": "Good"}})"})
    EXPECT_THAT(with_fault(value), ElementsAre("down 7")) << value;
}

TEST_F(OpcuaFormatTest, EveryEncodingOfABadStatus) {
  for (const char* status :
       {"2147483648", "1073741824", R"({"Code": 2150891520})", R"({"Symbol": "BadNotConnected"})", R"("Uncertain")"})
    EXPECT_THAT(with_fault(fmt::format(R"({{"Value": true, "Status": {}}})", status)), IsEmpty()) << status;
  EXPECT_THAT(fired(R"({"DataSetWriterId": 7, "Status": 2147483648, "Payload": {"fault": true}})"), IsEmpty());
}

TEST_F(OpcuaFormatTest, AWriterIsKnownByNameAndUnderItsPublisher) {
  EXPECT_THAT(fired(R"([{"PublisherId": "a", "Messages": [{"DataSetWriterId": 1, "Payload": {"fault": true}},
                                                         {"DataSetWriterId": 2, "DataSetWriterName": "Saw", "Payload": {"fault": true}}]},
                        {"PublisherId": "b", "Messages": {"DataSetWriterId": 1, "Payload": {"fault": true}}}])"),
              ElementsAre("down 1", "down Saw", "down 1"));
}

TEST_F(OpcuaFormatTest, AValuesOwnTimeBeatsItsMessages) {
  with_fault("false");
  EXPECT_THAT(fired(R"({"DataSetWriterId": 7, "Timestamp": "2027-03-01T00:00:00Z",
                        "Payload": {"fault": {"Value": true, "SourceTimestamp": "2027-02-28T23:59:30.0000000Z"}}})",
                    "t1"),
              ElementsAre("down 7 @30"));
}

TEST_F(OpcuaFormatTest, OnlyAnotherShapeIsRejected) {
  EXPECT_THAT(fired(R"({"MessageType": "ua-metadata", "DataSetWriterId": 1, "MetaData": {}})"), IsEmpty());
  EXPECT_THAT(fired(R"({"Messages": [{"DataSetWriterId": 1, "MessageType": "ua-keepalive"}]})"), IsEmpty());
  EXPECT_THAT(fired(R"({"values": []})"), ElementsAre(HasSubstr("'opcua': Payload")));
}

TEST_F(OpcuaFormatTest, AStatusInThePlaceOfAValueIsNoCount) {
  use("opcua", {kCount});
  const auto count = [&](const std::string& value) { return fired(R"({"Payload": {"count": )" + value + "}}"); };
  count("10");
  for (const char* status : {R"({"Type": 19, "Body": 2150891520})", R"({"UaType": 19, "Value": {"Code": 2150891520}})",
                             R"({"Code": 2150891520, "Symbol": "BadNotConnected"})"})
    EXPECT_THAT(count(status), IsEmpty()) << status;
  EXPECT_THAT(count("12"), ElementsAre("progress A +2"));
}

TEST_F(OpcuaFormatTest, AMemberThatAStructureLeavesOutHasItsDefault) {
  use("opcua", {R"(tag = "state.fault", when = [false], event = { type = "machine.up", machine = "M" })"});
  fired(R"({"Payload": {"state": {"fault": true, "speed": 3}}})");
  EXPECT_THAT(fired(R"({"Payload": {"other": 1}})"), IsEmpty());
  EXPECT_THAT(fired(R"({"Payload": {"state": {"speed": 3}}})"), ElementsAre("up M"));
}

TEST_F(OpcuaFormatTest, WhereFieldsHaveTheirOwnStatusTheMessagesDoesNotCount) {
  EXPECT_THAT(fired(R"({"DataSetWriterId": 7, "Status": 2147483648,
                        "Payload": {"other": {"Status": 2147483648}, "fault": {"Value": true}}})"),
              ElementsAre("down 7"));
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "tests/daemon/gateways/rules_fixture.h"

namespace batsched {
namespace {

class TagStreamTest : public RulesFixture {
 protected:
  /// Each is a name, a value and its age in seconds.
  static std::string kepware(const std::vector<std::tuple<const char*, Json, int>>& values) {
    Json list;
    for (const auto& [name, value, age] : values) list.push_back({{"id", name}, {"v", value}, {"t", ago(age)}});
    return json_text(list);
  }
  static Json node(const std::string& machine, const std::string& field, const Json& value, bool labelled = true) {
    Json metric{{"name", "opcua"}, {"tags", {{"id", "ns=3;s=" + machine + '.' + field}}}, {"fields", {{field, value}}}};
    if (labelled) metric["tags"]["machine"] = machine;
    return metric;
  }
};

TEST_F(TagStreamTest, ATagIsQuotedAsItWasAtTheTriggersTime) {
  use("kepware", {kFinish});
  fired(kepware({{"done", false, 60}, {"order", "A", 60}}));
  EXPECT_THAT(fired(kepware({{"order", "B", 40}, {"done", true, 50}})), ElementsAre("finish A @50"));
  fired(kepware({{"done", false, 45}, {"order", "C", 10}}));
  EXPECT_THAT(fired(kepware({{"done", true, 20}})), ElementsAre("finish B @20"));
}

TEST_F(TagStreamTest, AValueThatCameOnlyLaterIsNotQuoted) {
  use("kepware", {kFinish});
  EXPECT_THAT(fired(kepware({{"done", false, 60}, {"done", true, 50}, {"order", "B", 10}})),
              ElementsAre(HasSubstr("is not known")));
}

TEST_F(TagStreamTest, ChangesWithNoTimeGoInTurn) {
  use("json", {kFinish});
  EXPECT_THAT(
      fired(
          R"([{"done": 0, "order": "A"}, {"done": 1, "order": "A"}, {"done": 0, "order": "B"}, {"done": 1, "order": "B"}])"),
      ElementsAre("finish A", "finish B"));
}

TEST_F(TagStreamTest, ATagIsBorrowedOnlyFromTheOneSourceThatCanMeanIt) {
  use("json", {kFinish});
  fired(R"({"order": "A"})", "line/office");
  fired(R"({"done": 0})");
  EXPECT_THAT(fired(R"({"done": 1})"), ElementsAre("finish A"));
  fired(R"({"done": 0})", "line/office");
  EXPECT_THAT(fired(R"([{"done": 0}, {"done": 1}])"),
              ElementsAre(HasSubstr("that of line/office belongs to its own 'done'")));
  fired(R"({"order": "B"})", "line/other");
  EXPECT_THAT(fired(R"([{"done": 0}, {"done": 1}])"), ElementsAre(HasSubstr("2 other sources have one")));
}

TEST_F(TagStreamTest, AnEventAboutItsDeviceBorrowsNothing) {
  use("json",
      {R"(tag = "go", first = true, event = { type = "operation.start", order = "{order}", operation = 1, machine = "{$device}" })"});
  fired(R"({"order": "A"})", "line/office");
  EXPECT_THAT(fired(R"({"go": 1})"), ElementsAre(HasSubstr("{$device} takes none")));
}

TEST_F(TagStreamTest, TelegrafsNodesAreOneDevice) {
  use("telegraf", {kFinish, kDown});
  fired(json_text({node("M1", "done", false), node("M2", "done", false), node("M2", "order", "B")}));
  EXPECT_THAT(fired(json_text({node("M1", "done", true), node("M1", "order", "A"), node("M2", "fault", true)})),
              ElementsAre("finish A", "down M2"));
}

TEST_F(TagStreamTest, NodesOfOneNameDoNotPassForChangesOfEachOther) {
  use("telegraf", {kFinish});
  fired(
      json_text({node("M1", "done", false, false), node("M1", "order", "A", false), node("M2", "order", "B", false)}));
  EXPECT_THAT(fired(json_text(node("M2", "done", true, false))), IsEmpty());
  EXPECT_THAT(fired(json_text(node("M1", "done", true, false))), ElementsAre(HasSubstr("several OPC UA nodes")));
}

TEST_F(TagStreamTest, NeuronsGroupsAreApart) {
  use("neuron",
      {R"(tag = "fault", when = [true], source = "plc/saw", event = { type = "machine.down", machine = "{$device}-{$group}" })"});
  const std::string both =
      R"([{"node": "plc", "group": "mill", "values": {"fault": 0}}, {"node": "plc", "group": "saw", "values": {"fault": 1}}])";
  EXPECT_THAT(fired(both), ElementsAre("down plc-saw"));
  EXPECT_THAT(fired(both), IsEmpty());
}

TEST_F(TagStreamTest, AnOrderTagAloneFinishesAndStarts) {
  use("json",
      {R"(tag = "order", event = { type = "operation.finish", order = "{$previous}", operation = 1 })",
       R"(tag = "order", first = true, event = { type = "operation.start", order = "{order}", operation = 1 })"});
  EXPECT_THAT(fired(R"({"order": "4711.1"})"), ElementsAre("start 4711.1"));
  EXPECT_THAT(fired(R"({"order": "4711.10"})"), ElementsAre("finish 4711.1", "start 4711.10"));
  EXPECT_THAT(fired(R"({"order": "  "})"), ElementsAre("finish 4711.10"));
  EXPECT_THAT(fired(R"({"order": "B"})"), ElementsAre("start B"));
}

TEST_F(TagStreamTest, WhenComparesTextsAsTexts) {
  use("json", {R"(tag = "code", when = ["1.1"], event = { type = "machine.down", machine = "M1" })"});
  EXPECT_THAT(fired(R"({"code": "1.10"})"), IsEmpty());
  EXPECT_THAT(fired(R"({"code": "1.1"})"), ElementsAre("down M1"));
}

TEST_F(TagStreamTest, ACounterGivesItsRise) {
  use("json", {kCount});
  EXPECT_THAT(fired(R"([{"count": 900}, {"count": "905"}, {"count": 0}, {"count": 2}])"),
              ElementsAre("progress A +5", "progress A +2"));
  EXPECT_THAT(fired(R"({"count": "many"})"), ElementsAre(HasSubstr("not a number")));
}

TEST_F(TagStreamTest, WhatIsPassedOverIsSaid) {
  use("kepware", {kFinish});
  fired(kepware({{"done", true, 10}}));
  EXPECT_THAT(last.log, ElementsAre(HasSubstr("the first value of the tag 'done' of line/a")));
  EXPECT_EQ(last.delivery.tags.at(0).note, "no operation.finish: it is a first value, and the rule lacks first = true");
  fired(kepware({{"done", false, 20}}));
  EXPECT_THAT(last.log, ElementsAre(HasSubstr("older")));
  EXPECT_TRUE(last.delivery.empty());
}

TEST_F(TagStreamTest, ASlowClockDoesNotHideAFaultBehindAFirstValue) {
  restarts = false;
  use("kepware", {kDown, kUp});
  EXPECT_THAT(fired(kepware({{"fault", false, 300}})), ElementsAre("up a"));
  EXPECT_THAT(fired(kepware({{"fault", true, 290}})), ElementsAre("down a"));
}

TEST_F(TagStreamTest, TagsThatNoRuleUsesAreForgotten) {
  use("json", {kFinish, kDown});
  fired(R"({"done": 0, "fault": 0})", "line/a");
  fired(R"({"fault": 0})", "old/a");
  use("json", {kDown}, "line/#");
  EXPECT_EQ(stored.size(), 1U);
}

TEST_F(TagStreamTest, TelegrafsDeviceIsNeverAPluginsOwnTag) {
  const auto metric = [](const Json& tags) {
    return json_text({{"name", "modbus"}, {"tags", tags}, {"fields", {{"fault", true}}}});
  };
  use("telegraf", {kDown});
  EXPECT_THAT(fired(metric({{"host", "box"}, {"machine", "Saw"}, {"slave_id", "1"}, {"type", "coil"}})),
              ElementsAre("down Saw"));
  use("telegraf", {kDown}, "#", "device_tag = 'cell'");
  EXPECT_THAT(fired(metric({{"cell", "Mill"}, {"machine", "7"}})), ElementsAre("down Mill"));
}

}  // namespace
}  // namespace batsched

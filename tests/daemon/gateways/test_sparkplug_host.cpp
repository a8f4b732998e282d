#include <gmock/gmock.h>
#include <protozero/pbf_writer.hpp>
#include <zlib.h>

#include "tests/daemon/gateways/rules_fixture.h"

namespace batsched {
namespace {

class SparkplugHostTest : public RulesFixture {
 protected:
  static constexpr bool kHistorical = true;

  std::vector<std::string> publish(const std::string& type, const Json& metrics, int age = 0, bool historical = false,
                                   const std::string& device = "") {
    std::string bytes;
    protozero::pbf_writer payload(bytes);
    payload.add_uint64(1, kMonday - kEpoch);
    for (const auto& item : metrics.items()) {
      protozero::pbf_writer metric(payload, 2);
      metric.add_string(1, item.key());
      metric.add_uint64(3, ago(age) - kEpoch);
      metric.add_bool(5, historical);
      if (item.value().is_boolean()) metric.add_bool(14, item.value());
      if (item.value().is_number()) metric.add_uint64(11, item.value());
      if (item.value().is_string()) metric.add_string(15, item.value().get<std::string>());
    }
    seq = type == "NBIRTH" ? 0 : seq + 1;
    payload.add_uint64(3, seq);
    return fired(compressed ? wrapped(bytes) : bytes, "spBv1.0/Plant/" + type + "/Line" + device);
  }
  static std::string wrapped(const std::string& inner) {
    uLongf size = compressBound(inner.size());
    std::string body(size, '\0');
    compress(reinterpret_cast<Bytef*>(body.data()), &size, reinterpret_cast<const Bytef*>(inner.data()), inner.size());
    std::string bytes;
    protozero::pbf_writer payload(bytes);
    payload.add_string(4, "SPBV1.0_COMPRESSED");
    payload.add_bytes(5, body.data(), size);
    return bytes;
  }
  void die_and_restart() {
    publish("NDEATH", Json::object());
    restart();
  }

  std::uint64_t seq = 0;
  bool compressed = false;
};

TEST_F(SparkplugHostTest, AfterADeathTheBirthsValuesAreFirstValues) {
  use("sparkplug", {kDown, kFinish});
  publish("NBIRTH", {{"fault", true}, {"done", false}, {"order", "A"}});
  die_and_restart();
  EXPECT_THAT(publish("NBIRTH", {{"fault", true}, {"done", true}, {"order", "B"}}), ElementsAre("down Line"));
}

TEST_F(SparkplugHostTest, WhatWasStoredGoesOnFromBeforeTheDeath) {
  use("sparkplug", {kCount, kFinish});
  publish("NBIRTH", {{"count", 100}, {"done", false}, {"order", "A"}});
  die_and_restart();
  EXPECT_THAT(publish("NBIRTH", {{"count", 130}, {"done", false}, {"order", "B"}}), IsEmpty());
  EXPECT_THAT(publish("NDATA", {{"count", 130}, {"done", true}}, 60, kHistorical),
              ElementsAre("progress A +30 @60", "finish A @60"));
  EXPECT_THAT(publish("NDATA", {{"done", false}, {"order", "B"}}, 30, kHistorical), IsEmpty());
  EXPECT_THAT(publish("NDATA", {{"count", 130}, {"done", true}}, 60, kHistorical), IsEmpty());
  EXPECT_THAT(publish("NDATA", {{"count", 131}, {"done", true}}), ElementsAre("progress A +1 @0", "finish B @0"));
}

TEST_F(SparkplugHostTest, AHistoricalValueQuotesNoLiveOne) {
  use("sparkplug", {kFinish});
  publish("NBIRTH", {{"done", false}, {"order", "B"}});
  publish("NDATA", {{"done", false}}, 90, kHistorical);
  EXPECT_THAT(publish("NDATA", {{"done", true}}, 60, kHistorical), ElementsAre(HasSubstr("{order}")));
}

TEST_F(SparkplugHostTest, PiecesThatABirthHasCountedAreNotCountedAgain) {
  use("sparkplug", {kCount});
  arrival = ago(600);
  publish("NBIRTH", {{"count", 100}});
  arrival = kMonday;
  EXPECT_THAT(publish("NBIRTH", {{"count", 130}}), ElementsAre("progress A +30"));
  publish("NDATA", {{"count", 110}}, 60, kHistorical);
  EXPECT_THAT(publish("NDATA", {{"count", 130}}, 30, kHistorical), IsEmpty());
}

TEST_F(SparkplugHostTest, ALiveChangeIsNotOlderThanItsBirth) {
  use("sparkplug", {kFinish});
  publish("NBIRTH", {{"done", false}, {"order", "A"}}, 3600);
  EXPECT_THAT(publish("NDATA", {{"done", true}}, 3600), ElementsAre("finish A @0"));
}

TEST_F(SparkplugHostTest, AFilterForOneDeviceSeesNoGapsButItsNodesDeath) {
  use("sparkplug", {R"(tag = "$online", when = [false], event = { type = "machine.down", machine = "{$device}" })"},
      "spBv1.0/Plant/+/Line/Mill");
  EXPECT_THAT(gateways->topics(true), Contains("spBv1.0/Plant/NDEATH/Line"));
  publish("NBIRTH", {{"bdSeq", 1}});
  for (const char* type : {"DBIRTH", "DDATA"}) {
    ++seq;
    publish(type, {{"fault", false}}, 0, false, "/Mill");
    EXPECT_THAT(last.replies, IsEmpty());
  }
  EXPECT_THAT(publish("NDEATH", {{"bdSeq", 1}}), ElementsAre("down Mill"));
}

TEST_F(SparkplugHostTest, ABirthWithANewNumberImpliesTheDeathBeforeIt) {
  use("sparkplug", {kFinish, kCount});
  publish("NBIRTH", {{"bdSeq", 1}, {"done", false}, {"count", 100}, {"order", "A"}});
  EXPECT_THAT(publish("NBIRTH", {{"bdSeq", 2}, {"done", true}, {"count", 7}, {"order", "B"}}), IsEmpty());
}

TEST_F(SparkplugHostTest, ANodeThatAnswersNoRebirthRequestIsOffline) {
  use("sparkplug", {R"(tag = "$online", when = [false], event = { type = "machine.down", machine = "{$device}" })"});
  publish("NBIRTH", {{"bdSeq", 1}});
  restart();
  gateways->sparkplug_reconnected(arrival);
  EXPECT_THAT(fired_within(25, true), IsEmpty());
  EXPECT_THAT(fired_within(10, true), ElementsAre(HasSubstr("down Line")));
}

TEST_F(SparkplugHostTest, ACompressedPayloadIsReadAsAnyOther) {
  use("sparkplug", {kDown});
  publish("NBIRTH", {{"fault", false}});
  compressed = true;
  EXPECT_THAT(publish("NDATA", {{"fault", true}}), ElementsAre("down Line @0"));
}

}  // namespace
}  // namespace batsched

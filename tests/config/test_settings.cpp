#include <gmock/gmock.h>

#include <regex>

#include "config/settings.h"
#include "daemon/service/configuration.h"
#include "scheduler/text/text.h"
#include "tests/daemon/refusal.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class SettingsTest : public testing::Test {
 protected:
  static std::string fault_in(const char* text) {
    return refusal_of([&] { parse_settings(text, "my.toml"); });
  }
  static auto values_of(const Settings& all) {
    return std::tuple(all.plant, all.mqtt, all.publish, all.database, all.events, all.plan, all.search, all.retention,
                      all.http, all.log, all.sheets, all.feed);
  }
};

TEST_F(SettingsTest, TheShippedFileShowsEveryDefault) {
  const std::string text = read_file(BATSCHED_SOURCE "/config/batsched.toml");
  for (const std::string& key : setting_keys())
    EXPECT_THAT(text, HasSubstr("\n#" + key.substr(key.find('.') + 1) + " = "));
  const Settings shown = parse_settings(std::regex_replace(text, std::regex("\n#(\\w)"), "\n$1"), "");
  EXPECT_TRUE(values_of(shown) == values_of({}));
}

TEST_F(SettingsTest, TheDefaultsAreThePlannersOwn) { EXPECT_TRUE(Configuration().policy() == Policy()); }

TEST_F(SettingsTest, AFaultNamesItsPlace) {
  EXPECT_EQ(fault_in("[plan]\nthreads = 2"),
            "my.toml:2: unknown key 'plan.threads'; the nearest known key is 'search.threads'");
  EXPECT_THAT(fault_in("\n\nplan.freeze = 'soon'"), HasSubstr("my.toml:3: plan.freeze: 'soon' is not a duration"));
  EXPECT_THAT(fault_in("search.algorithm = 'bats'"), HasSubstr("the nearest is 'bat'"));
  EXPECT_THAT(fault_in("[mqtt\n"), HasSubstr("my.toml:1"));
}

TEST_F(SettingsTest, StatusesMayBeWrittenEitherWayRound) {
  const Settings settings = parse_settings("sheets.statuses = { finished = [90, 'TECO'], Blocked = 'held' }", "");
  EXPECT_EQ(settings.sheets.statuses,
            (std::map<std::string, std::string>{{"90", "finished"}, {"TECO", "finished"}, {"Blocked", "held"}}));
  EXPECT_THAT(fault_in("sheets.statuses = { X = 'gone' }"), HasSubstr("neither 'X' nor its value is open"));
}

TEST_F(SettingsTest, TheFilesOfASinkCountFromTheSettings) {
  const Settings settings = parse_settings(
      "[[sink]]\nname = 'a'\nodbc = 'DSN=a'\nstatements.order.moved = ['a.sql', '/b.sql']", "/etc/my.toml");
  EXPECT_THAT(settings.sinks.at(0).sql_files,
              ElementsAre(testing::Pair("order.moved", "/etc/a.sql"), testing::Pair("order.moved", "/b.sql")));
}

TEST_F(SettingsTest, ASourceNeedsOnePlaceAndNoSecret) {
  for (const auto& [keys, words] : {std::pair{"", "one of file, url and odbc"},
                                    {"file = 'a', url = 'http://a'", "only one"},
                                    {"odbc = 'DSN=a'", "odbc and queries go together"},
                                    {"url = 'ftp://a'", "http:// or https://"},
                                    {"url = 'http://me:secret@a'", "password_file"},
                                    {"odbc = 'DSN=a; Pwd=secret'", "password_file"},
                                    {"file = 'a'}, {name = 'erp', file = 'b'", "another is named 'erp'"}}) {
    const std::string text = std::string("source = [{name = 'erp'") + (*keys != 0 ? ", " : "") + keys + "}]";
    EXPECT_THAT(fault_in(text.c_str()), testing::AllOf(HasSubstr(words), testing::Not(HasSubstr("secret"))));
  }
}

TEST_F(SettingsTest, APasswordInAUrlIsNotRepeated) {
  EXPECT_EQ(fault_in("mqtt.broker = 'tcp://me:secret@127.0.0.1'"),
            "my.toml:1: mqtt.broker: a broker URL takes no user or password; set mqtt.username and mqtt.password_file");
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "tests/daemon/gateways/rules_fixture.h"

namespace batsched {
namespace {

class SilenceWatchTest : public RulesFixture {
 protected:
  SilenceWatchTest() {
    restarts = false;
    use("json",
        {R"(tag = "$online", when = [false], event = { type = "machine.down", machine = "{$device}" })",
         R"(tag = "$online", when = [true], event = { type = "machine.up", machine = "{$device}" })"},
        "#", "silent_after = '20s'");
    fired(R"({"v": 1})");
  }
};

TEST_F(SilenceWatchTest, ASourceIsOfflineUntilItsNextMessage) {
  EXPECT_THAT(fired_within(15), IsEmpty());
  fired(R"({"v": 1})");
  EXPECT_THAT(fired_within(15), IsEmpty());
  EXPECT_THAT(fired_within(60), ElementsAre(HasSubstr("down a")));
  EXPECT_THAT(fired(R"({"v": 1})"), ElementsAre(HasSubstr("up a")));
}

TEST_F(SilenceWatchTest, TimeInWhichWeWereNotListeningDoesNotCount) {
  fired_within(5);
  arrival += kHour;
  EXPECT_THAT(fired_within(10), IsEmpty());
  EXPECT_THAT(fired_within(10), ElementsAre(HasSubstr("down a")));
}

TEST_F(SilenceWatchTest, ASourceThatStopsAcrossARestartIsMissed) {
  restart();
  EXPECT_THAT(fired_within(15), IsEmpty());
  EXPECT_THAT(fired_within(10), ElementsAre(HasSubstr("down a")));
}

}  // namespace
}  // namespace batsched

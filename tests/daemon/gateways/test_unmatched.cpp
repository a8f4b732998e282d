#include <gmock/gmock.h>

#include "tests/daemon/gateways/rules_fixture.h"

namespace batsched {
namespace {

class UnmatchedTest : public RulesFixture {
 protected:
  UnmatchedTest() { restarts = false; }
  std::vector<std::string> warnings_for(const char* payload) {
    fired(payload);
    std::erase_if(last.log, [](const std::string& line) { return line.find("matches nothing") == std::string::npos; });
    return last.log;
  }
};

TEST_F(UnmatchedTest, ATagThatNoRuleUsesIsNamedOnceWithTheNearest) {
  use("json", {kDown, kCount});
  EXPECT_THAT(warnings_for(R"({"Fault": true})"),
              ElementsAre(HasSubstr("'Fault'; the nearest that one uses is 'fault'")));
  EXPECT_THAT(warnings_for(R"({"Fault": false})"), IsEmpty());
}

TEST_F(UnmatchedTest, SoIsARuleForAnotherSource) {
  use("json", {std::string(kDown) + ", source = 'line/b'"});
  EXPECT_THAT(warnings_for(R"({"fault": true})"), ElementsAre(HasSubstr("is for another source")));
}

TEST_F(UnmatchedTest, ASourceThatHasMatchedMaySendOtherTags) {
  use("json", {kDown});
  EXPECT_THAT(warnings_for(R"({"fault": false})"), IsEmpty());
  EXPECT_THAT(warnings_for(R"({"speed": 7})"), IsEmpty());
}

}  // namespace
}  // namespace batsched

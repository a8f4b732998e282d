#include <gmock/gmock.h>

#include "tests/daemon/gateways/rules_fixture.h"
#include "tests/daemon/refusal.h"

namespace batsched {
namespace {

class RuleTest : public RulesFixture {
 protected:
  void down_if(const std::string& condition) {
    use("json", {R"(tag = "v", event = { type = "machine.down", machine = "M" }, )" + condition});
  }
  std::vector<std::string> value(const Json& json) { return fired(json_text(Json{{"v", json}})); }
  /// Those that fire.
  std::vector<Json> firing(const Json& values) {
    std::vector<Json> found;
    std::ranges::copy_if(values, std::back_inserter(found), [&](const Json& json) { return !value(json).empty(); });
    return found;
  }
};

TEST_F(RuleTest, AThresholdFiresOnCrossingIt) {
  down_if("above = 80");
  EXPECT_THAT(firing({70, 80, 80.5, 90, 60, "85.5", "hot"}), ElementsAre(80.5, "85.5"));
}

TEST_F(RuleTest, TwoThresholdsAreARange) {
  down_if("above = 2, below = 5");
  EXPECT_THAT(firing({1, 3, 4, 7, 4.5, 2}), ElementsAre(3, 4.5));
  EXPECT_THAT(refusal_of([&] { down_if("above = 5, below = 2"); }), HasSubstr("two rules"));
}

TEST_F(RuleTest, ABitIgnoresTheOthers) {
  down_if("bit = 2, when = [true]");
  EXPECT_THAT(firing({0, 3, 4, 5, 7, 8, -1, 0, 4.5}), ElementsAre(4, -1));
}

TEST_F(RuleTest, AComparisonInWhenIsWarnedOf) {
  const Settings read = parse_settings(
      "[[gateway]]\ntopic = '#'\nformat = 'json'\nrule = [{ tag = 'v', when = ['>80'], event = { type = 'order.hold' } "
      "}]",
      "");
  EXPECT_THAT(read.warnings, ElementsAre(HasSubstr("`above` or `below`")));
}

TEST_F(RuleTest, AStableConditionFiresOnceAndIsDatedToItsBeginning) {
  down_if("when = [true], stable = '10s'");
  value(false);
  EXPECT_THAT(value(true), IsEmpty());
  EXPECT_THAT(fired_within(8), IsEmpty());
  restart();
  EXPECT_THAT(fired_within(30), ElementsAre("down M @0"));
  restart();
  EXPECT_THAT(fired_within(30), IsEmpty());
}

TEST_F(RuleTest, AFlickerFiresNothing) {
  down_if("above = 80, stable = '10s'");
  for (const int degrees : {70, 90, 70, 95, 60}) {
    EXPECT_THAT(value(degrees), IsEmpty());
    EXPECT_THAT(fired_within(6), IsEmpty());
  }
  EXPECT_THAT(fired_within(30), IsEmpty());
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "scheduler/explain/dropped_work.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class DroppedWorkTest : public ShopFixture {
 protected:
  DroppedWorkTest() {
    set(Machine{.id = "M1", .capabilities = {{"turn", 1}}});
    set(order_of("A", {{.id = "1", .capability = "turn", .duration = kHour}, step("2", {{"M2", 10}})}));
  }
  std::vector<std::string> warnings_for(const std::vector<Event>& events) {
    const Schedule before = planner.schedule();
    std::vector<Cause> causes;
    causes.reserve(events.size());
    for (const Event& event : events) causes.push_back(cause_of(event, send(event)));
    return dropped_by(causes, shop.plant(), before, planner.schedule());
  }
  static Event bare(const char* machine) { return {event::Set<Machine>{{.id = machine}}}; }
};

TEST_F(DroppedWorkTest, TheChangeThatIsToBlameNamesTheWorkAndWhatFollowsIt) {
  EXPECT_THAT(warnings_for({bare("M1"), bare("M3")}), ElementsAre(HasSubstr("A/1, A/2"), ""));
}

TEST_F(DroppedWorkTest, WorkThatFindsAnotherMachineIsNotStranded) {
  set(Machine{.id = "M3", .capabilities = {{"turn", 1}}});
  EXPECT_THAT(warnings_for({bare("M1")}), ElementsAre(""));
}

TEST_F(DroppedWorkTest, WorkThatHadNoPlaceBeforeIsNotToldAgain) {
  set(Machine{.id = "M1"});
  EXPECT_THAT(warnings_for({{event::Remove<Machine>{"M2"}}}), ElementsAre(""));
}

TEST_F(DroppedWorkTest, ABreakdownIsNobodysChoice) {
  EXPECT_THAT(warnings_for({{event::Down<Machine>{"M1"}}}), ElementsAre(""));
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "tests/scheduler/crew_fixture.h"

namespace batsched {
namespace {

class ResourceCompilerTest : public CrewFixture {};

TEST_F(ResourceCompilerTest, AnUnknownResourceIsNamedAndAllElseIsPlanned) {
  EXPECT_THAT(job("A", "M1", 30, {one_of({"gauge"})}), warns_of("'gauge' is not known"));
  job("B", "M1", 20, {});
  EXPECT_THAT(reasons(), ElementsAre("it needs gauge, which is not known"));
  EXPECT_EQ(minutes("B"), span(0, 20));
  set(Resource{.id = "gauge"});
  EXPECT_THAT(reasons(), IsEmpty());
}

TEST_F(ResourceCompilerTest, NobodyHasTheCapability) {
  job("A", "M1", 30, {{.capability = "welding"}});
  EXPECT_THAT(reasons(), ElementsAre("it needs the capability 'welding', but no resource has it"));
}

TEST_F(ResourceCompilerTest, TwoAreNeededWhereThereIsOne) {
  job("A", "M1", 30, {one_of({"jig"}), one_of({"jig"})});
  EXPECT_THAT(reasons(), ElementsAre(HasSubstr("so many are never there together")));
}

TEST_F(ResourceCompilerTest, ShiftsThatNeverMeet) {
  set(Machine{.id = "M1", .shifts = {{kAllWeek, 6 * kHour, 14 * kHour}}});
  set(Resource{.id = "Anna", .shifts = {{kAllWeek, 14 * kHour, 22 * kHour}}});
  job("A", "M1", 30, {one_of({"Anna"})});
  EXPECT_THAT(reasons(), ElementsAre("it needs Anna, which is never there for long enough while M1 is open"));
}

TEST_F(ResourceCompilerTest, WithoutTheSetterOnlyWhatIsSetUpGoesOn) {
  set(Machine{.id = "M1", .family = "steel", .default_setup = kHour, .needs = {one_of({"Anna"}, During::kSetup)}});
  for (const char* product : {"brass", "steel"}) {
    Order order = order_of(product, {step("1", {{"M1", 10}})});
    order.product = product;
    set(order);
  }
  fall_ill("Anna");
  EXPECT_THAT(reasons(), ElementsAre(HasSubstr("its setup needs Anna")));
  EXPECT_EQ(minutes("steel"), span(0, 10));
}

TEST_F(ResourceCompilerTest, ARemovedToolTakesItsWorkOutOfThePlan) {
  job("A", "M1", 30, {one_of({"jig"})});
  send({event::Remove<Resource>{"jig"}});
  EXPECT_THAT(reasons(), ElementsAre(HasSubstr("needs jig")));
}

}  // namespace
}  // namespace batsched

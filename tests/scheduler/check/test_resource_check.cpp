#include <gmock/gmock.h>

#include "scheduler/check/feasibility.h"
#include "tests/scheduler/crew_fixture.h"

namespace batsched {
namespace {

/// The jig is with A on M1 at 0 to 30, then with B on M2; Anna works there and leaves at 50. C and D share the oven.
class ResourceCheckTest : public CrewFixture {
 protected:
  ResourceCheckTest() {
    planner.set_policy({.settle = 0});
    set(Resource{.id = "Anna", .closed = {{minute(50), minute(90)}}});
    job("A", "M1", 30, {one_of({"jig"})});
    job("B", "M2", 20, {one_of({"jig"}), one_of({"Anna"})});
    bake("C", 40, 5);
    bake("D", 40, 5);
    schedule = planner.schedule();
  }

  Row& listed(const std::string& order) {
    return *std::find_if(schedule.rows.begin(), schedule.rows.end(), [&](const Row& at) { return at.order == order; });
  }
  std::vector<std::string> faults() const { return faults_of(shop.plant(), schedule); }

  Schedule schedule;
};

TEST_F(ResourceCheckTest, ThePlanAsItIsPasses) { EXPECT_THAT(faults(), IsEmpty()); }

TEST_F(ResourceCheckTest, FindsAToolInTwoPlaces) {
  shift(listed("B"), -1);
  EXPECT_THAT(faults(), Contains("B/1 holds jig, which others hold"));
}

TEST_F(ResourceCheckTest, FindsWorkWithSomeoneWhoIsAway) {
  shift(listed("B"), 1);
  EXPECT_THAT(faults(), Contains("B/1 works with Anna, which is away"));
}

TEST_F(ResourceCheckTest, FindsAnUnmetNeed) {
  listed("B").holds[1].resource = "Ben";
  EXPECT_THAT(faults(), ElementsAre("B/1 does not hold what it needs"));
}

TEST_F(ResourceCheckTest, FindsAPauseWithNoCause) {
  listed("A").pauses = {{minute(5), minute(6)}};
  EXPECT_THAT(faults(), Contains("A/1 pauses while all that it holds is there"));
}

TEST_F(ResourceCheckTest, FindsAnOverfullOven) {
  bake("D", 40, 6);
  EXPECT_THAT(faults(), Contains(HasSubstr("overfills its batch")));
}

TEST_F(ResourceCheckTest, FindsAMixedBatch) {
  bake("D", 40, 5, "brass");
  EXPECT_THAT(faults(), Contains(HasSubstr("shares a batch with another family")));
}

TEST_F(ResourceCheckTest, FindsAnOvenThatIsOpenedMidway) {
  shift(listed("D"), 1);
  EXPECT_THAT(faults(), Contains("D/1 overlaps other work on its machine"));
}

TEST_F(ResourceCheckTest, FindsTooManyAtTheBenches) {
  set(Machine{.id = "oven", .capacity = 2});
  job("E", "oven", 10, {});
  schedule = planner.schedule();
  shift(listed("E"), -1);
  EXPECT_THAT(faults(), ElementsAre("E/1 finds no place on its machine"));
}

TEST_F(ResourceCheckTest, FindsAStepThatRunsOutOfPieces) {
  Order order = lot_of(10, {piecework("1", "M1", 20), piecework("2", "oven", 1)});
  order.routing.operations[0].transfer = 2;
  set(Machine{.id = "oven"});
  set(order);
  schedule = planner.schedule();
  shift(*std::find_if(schedule.rows.begin(), schedule.rows.end(), [](const Row& at) { return at.operation == "2"; }),
        -1);
  EXPECT_THAT(faults(), ElementsAre(testing::StartsWith("A/2 ")));
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "tests/daemon/database_fixture.h"
#include "tests/daemon/engine_instance.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class LearningTablesTest : public DatabaseFixture {
 protected:
  LearningTablesTest() {
    daemon.restart(now);
    daemon.take({{"type", "machine.set"}, {"id", "M1"}}, now);
  }

  void run(const std::string& order, const std::string& product, Time time) {
    const Json operations = Json::parse(R"([{"id": "1", "machines": {"M1": "1h"}}])");
    daemon.take({{"type", "order.set"}, {"id", order}, {"product", product}, {"operations", operations}}, now);
    daemon.engine->note_searched();
    daemon.engine->tick(now);
    daemon.take({{"type", "operation.start"}, {"order", order}, {"operation", "1"}}, now);
    now = {now.wall + time, now.age + time};
    daemon.take({{"type", "operation.finish"}, {"order", order}, {"operation", "1"}}, now);
  }

  Clocks now{kMonday};
  Instance daemon{path};
};

TEST_F(LearningTablesTest, AllThatIsLearnedComesBackAfterARestart) {
  for (int order = 0; order < 30; ++order)
    run(std::to_string(order), order % 3 == 0 ? "P" : "Q", (80 + order % 7 * 3) * kMinute);
  const Learned before = daemon.engine->shop().learned();
  daemon.restart(now);
  const Learned& after = daemon.engine->shop().learned();
  EXPECT_TRUE(after.estimates.steps() == before.estimates.steps());
  EXPECT_TRUE(after.estimates.machines() == before.estimates.machines());
  EXPECT_EQ(after.estimates.runs(), 30);
  EXPECT_TRUE(after.history.forecasts() == before.history.forecasts());
  EXPECT_EQ(after.history.forecasts().size(), 30);
}

TEST_F(LearningTablesTest, AStepIsIdleSinceItsOwnLastRunWhateverSimilarStepsShow) {
  run("1", "old", kHour);
  for (const char* order : {"2", "3", "4"}) run(order, "new", 90 * kMinute);
  EXPECT_THAT(daemon.engine->reader().idlest_steps(1), ElementsAre(StepKey{"old", "1", "M1"}));
  EXPECT_THAT(daemon.engine->reader().idlest_steps(2), IsEmpty());
}

}  // namespace
}  // namespace batsched

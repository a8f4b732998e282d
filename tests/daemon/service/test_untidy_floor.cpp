#include <gmock/gmock.h>

#include "daemon/formats/event_json.h"
#include "scheduler/check/feasibility.h"
#include "scheduler/model/ids.h"
#include "scheduler/model/pieces.h"
#include "tests/daemon/database_fixture.h"
#include "tests/daemon/engine_instance.h"
#include "tests/daemon/service/untidy_floor.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class UntidyFloorTest : public DatabaseFixture, public testing::WithParamInterface<int> {
 protected:
  /// The pieces of an operation's runs, as the view has them.
  Pieces in_history(const std::string& order, const std::string& operation) {
    Query sums = views.query(
        "SELECT total(done), total(scrap) FROM run_history WHERE order_id = ? AND operation_id = ?", order, operation);
    sums.next();
    return {sums.real(0), sums.real(1)};
  }

  /// A row's run makes all the pieces that have reached it and that no earlier run has taken.
  void expect_rows_conserve_pieces() {
    for (const Row& row : steady.engine->planner().schedule().rows) {
      if (floor.truth.at({row.order, row.operation}).reworked) continue;
      const double received = pieces_received(steady.engine->plant().orders.at(row.order), {.id = row.operation});
      const Pieces booked = in_history(row.order, row.operation);
      EXPECT_EQ(row.quantity + (row.state == RowState::kRunning ? booked.both() : row.done + row.scrap), received);
      EXPECT_LE(booked.both(), row.done + row.scrap);
    }
  }

  void expect_the_truth_in_the_end() {
    std::map<std::string, double> lost;
    for (const auto& [name, made] : floor.truth) {
      lost[name.first] += made.scrap;
      if (!made.reworked) {
        EXPECT_EQ(in_history(name.first, name.second).done, made.done) << name.first << '/' << name.second;
        EXPECT_EQ(in_history(name.first, name.second).scrap, made.scrap) << name.first << '/' << name.second;
      }
    }
    for (const auto& [order, pieces] : lost)
      EXPECT_EQ(views.integer("SELECT short FROM order_status WHERE order_id = ? AND state = 'finished'", order),
                pieces)
          << order;
    EXPECT_EQ(views.integer("SELECT count(*) FROM rejected_events"), 0);
    EXPECT_EQ(views.integer("SELECT count(*) FROM run_history WHERE end_s < start_s OR work_s > end_s - start_s"), 0);
  }

  UntidyFloor floor{static_cast<std::uint64_t>(GetParam()), kMonday};
  Instance steady{path};
  Instance restarted{path + "2"};
  Connection views{path, Connection::Access::kRead};
};

TEST_P(UntidyFloorTest, PiecesAreConservedAndEveryRevisionHolds) {
  steady.restart({kMonday});
  restarted.restart({kMonday});
  for (const Event& event : floor.definitions) {
    for (Instance* instance : {&steady, &restarted}) instance->take(event_json(event), {kMonday});
  }
  std::set<std::pair<std::string, std::string>> finished;
  for (const Event& event : floor.reports) {
    const Clocks now{event.received, Age(event.received - kMonday)};
    Json json = event_json(event);
    json["event_id"] = event.seq;
    SCOPED_TRACE(json_text(json));
    restarted.restart(now);
    steady.engine->resume(now, "restart");
    ASSERT_EQ(restarted.take(json, now), steady.take(json, now));
    const Schedule& schedule = steady.engine->planner().schedule();
    ASSERT_EQ(steady.engine->trouble(), "");
    ASSERT_THAT(faults_of(steady.engine->plant(), schedule), IsEmpty());
    ASSERT_TRUE(restarted.engine->reader().plant() == steady.engine->plant());
    ASSERT_TRUE(restarted.engine->reader().schedule() == schedule);

    const EventSubject subject = subject_of(event);
    for (const auto& [name, made] : floor.truth) {
      if (are_namesakes(name.first, subject.id) && are_namesakes(name.second, subject.operation) &&
          event.at == made.finished_at)
        finished.insert(name);
    }
    for (const Row& row : schedule.rows) ASSERT_FALSE(finished.contains({row.order, row.operation}));
    for (const Unscheduled& gap : schedule.unscheduled) ASSERT_FALSE(finished.contains({gap.order, gap.operation}));
    expect_rows_conserve_pieces();
    if (HasFailure()) return;
  }
  expect_the_truth_in_the_end();
}

INSTANTIATE_TEST_SUITE_P(Seeds, UntidyFloorTest, testing::Range(0, 25));

}  // namespace
}  // namespace batsched

#include "scheduler/questions/quote.h"
#include "scheduler/util/random.h"
#include "tests/scheduler/learning_fixture.h"

namespace batsched {
namespace {

class SafeEndTest : public LearningFixture {
 protected:
  Quote ask() {
    const Order order = lot("Q");
    return quote(shop.copy_for(&order), planner, order, now, {}, [] { return Budget{10}; });
  }
  /// In minutes from the quoted end.
  double margin() {
    const Quote answer = ask();
    return static_cast<double>(answer.safe.end.value_or(kLongAgo) - answer.end.value_or(now)) / kMinute;
  }
  void send_and_forecast(const Order& order) {
    set(order);
    shop.note_forecasts(planner.schedule(), now, 100);
  }
  /// Each is put off by that many minutes.
  void orders_that_wait(const std::vector<int>& minutes, int times) {
    for (int count = 0; count < times * std::ssize(minutes); ++count) {
      const std::string id = "followed-" + std::to_string(++orders);
      send_and_forecast(lot(id));
      now += minutes[count % minutes.size()] * kMinute;
      work(id, 60);
    }
  }
  void history(const std::vector<double>& minutes, int times) {
    runs(minutes, times);
    shop.forget_closed_orders();
  }
  const std::map<std::int64_t, Forecast>& forecasts() const { return shop.learned().history.forecasts(); }
};

TEST_F(SafeEndTest, WithTooLittleHistoryItSaysSo) {
  history({60}, 9);
  EXPECT_EQ(ask().safe.end, std::nullopt);
  EXPECT_THAT(ask().safe.note, HasSubstr("9 of the 10"));
  history({60}, 1);
  EXPECT_GT(ask().safe.end, ask().end);
  EXPECT_THAT(ask().safe.note, HasSubstr("rough"));
  orders_that_wait({0}, 20);
  EXPECT_EQ(ask().safe.note, "");
}

TEST_F(SafeEndTest, ItGrowsWithTheSpreadOfRealTimes) {
  history({60}, 24);
  EXPECT_LT(margin(), 8);
  Random random(3);
  for (int run = 0; run < 40; ++run) history({random.uniform(30, 90)}, 1);
  EXPECT_THAT(margin(), DoubleNear(24, 8));
}

TEST_F(SafeEndTest, ItCoversTheErrorOfRoutingsThatPlansStillUse) {
  shop.configure(nullptr, {});
  history({90}, 24);
  EXPECT_THAT(margin(), DoubleNear(30 + 6, 2));
  set(lot("ahead"));
  send({event::Start{{"ahead", "1"}}});
  EXPECT_THAT(margin(), DoubleNear(60 + 8, 3));
}

TEST_F(SafeEndTest, ItGrowsWithTheBreakdownsThatTheMachineHasHad) {
  history({60}, 24);
  const double before = margin();
  for (int stop = 0; stop < 10; ++stop) {
    break_down("M1");
    now += 30 * kMinute;
    send({event::Up<Machine>{"M1"}});
    history({60}, 2);
  }
  EXPECT_GT(margin(), before + 10);
}

TEST_F(SafeEndTest, ItCoversNineInTenOfTheSlipsThatOrdersHaveHad) {
  history({60}, 24);
  orders_that_wait({0, 0, 5, 10, 0, 20, 0, 30, 40, 0, 0, 0, 10, 0, 40, 5, 0, 40, 0, 300}, 8);
  EXPECT_THAT(margin(), DoubleNear(40, 5));
}

TEST_F(SafeEndTest, OrdersThatAreStuckCountBeforeTheyFinish) {
  history({60}, 24);
  orders_that_wait({0}, 30);
  set(Machine{.id = "M3"});
  for (int stuck = 0; stuck < 10; ++stuck)
    send_and_forecast(order_of("stuck-" + std::to_string(stuck), {step("1", {{"M3", 10}})}));
  const double before = margin();
  pass(kDay);
  EXPECT_GT(margin(), 3 * before);
}

TEST_F(SafeEndTest, AMarginThatMeetsTheEndOfTheShiftGoesOnInTheNext) {
  history({50, 60, 70}, 6);
  now = kStart + 10 * kDay;
  set(Machine{.id = "M1", .shifts = {{kAllWeek, 6 * kHour, 7 * kHour + 5 * kMinute}}});
  EXPECT_THAT(margin(), DoubleNear(23 * 60 + 10, 10));
}

TEST_F(SafeEndTest, OrdersThatAreHeldCancelledOrRedatedLeaveTheRecord) {
  for (const char* id : {"held", "cancelled", "redated", "remarked"}) send_and_forecast(lot(id));
  send({event::HoldOrder{"held"}});
  send({event::CancelOrder{"cancelled"}});
  set(Order{.id = "redated", .product = "P", .quantity = 10, .due = now + kDay});
  set(Order{.id = "remarked", .product = "P", .quantity = 10, .data = {{R"("note")", "1"}}});
  ASSERT_EQ(forecasts().size(), 1);
  EXPECT_EQ(forecasts().begin()->second.order, "remarked");
}

TEST_F(SafeEndTest, AnUndoneFinishOpensItsForecastAgain) {
  orders_that_wait({15}, 1);
  EXPECT_EQ(forecasts().begin()->second.slip, 15 * kMinute);
  send({event::Undo{"finish followed-1"}});
  EXPECT_EQ(forecasts().begin()->second.slip, std::nullopt);
}

TEST_F(SafeEndTest, TheRecordIsBounded) {
  for (int order = 0; order < 100; ++order)
    shop.apply({.body = event::SetOrder{order_of(std::to_string(order), {step("1", {{"M2", 1}})})}, .received = now});
  pass(0);
  shop.note_forecasts(planner.schedule(), now, 1000);
  EXPECT_EQ(forecasts().size(), 32);
  for (int order = 0; order < 100; ++order) send({event::CancelOrder{std::to_string(order)}});
  for (int round = 0; round < 45; ++round) {
    orders_that_wait({0}, 10);
    shop.forget_closed_orders();
  }
  EXPECT_EQ(forecasts().size(), 401);
}

}  // namespace
}  // namespace batsched

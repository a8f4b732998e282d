#include <gmock/gmock.h>

#include "scheduler/questions/quote.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

/// An overloaded shop that has had no search, so that any two searches of it differ.
class QuoteTest : public ShopFixture {
 protected:
  QuoteTest() {
    for (int number = 0; number < 20; ++number) set(busy_order(std::to_string(number), number));
  }

  Order busy_order(std::string id, int number) const {
    return order_of(std::move(id),
                    {step("1", {{"M1", 10 + number * 7 % 23}}), step("2", {{"M1", 40}, {"M2", 15 + number * 11 % 31}})},
                    kStart + (1 + number * 5 % 6) * kHour);
  }

  Moment ask(const Order& order) {
    const Quote answer = quote(shop.copy_for(&order), planner, order, now, {.seed = ++seed}, [&] {
      ++searches;
      return Budget{20};
    });
    if (answer.kept) planner.history().keep(*answer.kept);
    return answer.end.value_or(kEndOfTime);
  }

  Order asked = busy_order("Q", 3);
  std::uint64_t seed = 0;
  int searches = 0;
};

TEST_F(QuoteTest, TheSameQuestionGetsTheSameAnswer) {
  const Moment first = ask(asked);
  ask(busy_order("other", 4));
  improve();
  EXPECT_EQ(ask(asked), first);
  asked.id = "under another name";
  EXPECT_EQ(ask(asked), first);
  EXPECT_EQ(searches, 2);
}

TEST_F(QuoteTest, AfterNewsItIsWorkedOutAgain) {
  const Moment first = ask(asked);
  set(Machine{.id = "M1", .closed = {{now, now + kDay}}});
  planner.note_news();
  EXPECT_GT(ask(asked), first + 12 * kHour);
  EXPECT_EQ(searches, 2);
}

TEST_F(QuoteTest, NoSearchEndsTheOrderLaterThanQuoted) {
  asked.weight = 0.01;
  asked.due = now + kDay;
  const Moment quoted = ask(asked);
  set(asked);
  EXPECT_EQ(row("Q", "2").end, quoted);
  EXPECT_TRUE(improve());
  EXPECT_LE(row("Q", "2").end, quoted);
}

TEST_F(QuoteTest, ItIsKeptForAnOrderThatComesWithTheQuotedDate) {
  asked.weight = 20;
  const Moment quoted = ask(asked);
  asked.due = quoted + kHour;
  set(asked);
  improve();
  EXPECT_LE(row("Q", "2").end, quoted);
}

TEST_F(QuoteTest, RowsThatHaveFrozenSinceDoNotBreakIt) {
  asked.weight = 100;
  asked.due = now;
  const Moment quoted = ask(asked);
  pass(kMinute);
  set(asked);
  EXPECT_EQ(row("Q", "2").end, quoted + kMinute);
}

TEST_F(QuoteTest, AnotherOrderEndsIt) {
  ask(asked);
  set(busy_order("first", 4));
  ask(asked);
  EXPECT_EQ(searches, 2);
}

}  // namespace
}  // namespace batsched

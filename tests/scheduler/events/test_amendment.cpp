#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class Amendment : public ShopFixture {
 protected:
  Amendment() {
    first.wait_after = kHour;
    set(lot_of(10, {first, second}));
    send({event::Finish{.on = {"A", "1"}, .scrap = 3}});
  }

  Operation first = piecework("1", "M1", 1);
  Operation second = piecework("2", "M2", 1);
};

TEST_F(Amendment, AFinishedStepThatIsLeftOutKeepsItsScrapAndItsWait) {
  EXPECT_FALSE(set(lot_of(10, {second})).changed);
  EXPECT_EQ(row("A", "2").quantity, 7);
  EXPECT_EQ(minutes("A", "2"), span(60, 67));
}

TEST_F(Amendment, ItStaysBeforeNewSteps) {
  set(lot_of(10, {piecework("3", "M1", 2), second}));
  EXPECT_EQ(minutes("A", "3"), span(60, 74));
  EXPECT_EQ(minutes("A", "2"), span(74, 81));
}

TEST_F(Amendment, AnOpenStepThatIsLeftOutGoes) {
  set(lot_of(10, {first, piecework("3", "M1", 2)}));
  EXPECT_THAT(turns("M2"), IsEmpty());
}

}  // namespace
}  // namespace batsched

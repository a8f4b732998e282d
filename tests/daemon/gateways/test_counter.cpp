#include <gmock/gmock.h>

#include "daemon/gateways/counter.h"

namespace batsched {
namespace {

TEST(CounterTest, WrapsOfTheUsualIntegers) {
  EXPECT_EQ(rise_of(65530, 4, 0), 10);
  EXPECT_EQ(rise_of(65535, 0, 0), 1);
  EXPECT_EQ(rise_of(32765, -32766, 0), 5);
  EXPECT_EQ(rise_of(32766, 1, 0), 3);
  EXPECT_EQ(rise_of(4294967290, 100, 0), 106);
}

TEST(CounterTest, AWrapOfItsOwn) {
  EXPECT_EQ(rise_of(9995, 3, 10'000), 8);
  EXPECT_EQ(rise_of(9995, 3, 0), 3);
}

TEST(CounterTest, AResetCountsFromZero) {
  EXPECT_EQ(rise_of(20900, 7, 0), 7);
  EXPECT_EQ(rise_of(65000, 0, 0), 0);
}

TEST(CounterTest, PiecesTakenBackAreNoReset) { EXPECT_EQ(rise_of(20900, 20899, 0), 0); }

}  // namespace
}  // namespace batsched

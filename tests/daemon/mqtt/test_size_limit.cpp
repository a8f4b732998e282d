#include <gmock/gmock.h>

#include "daemon/mqtt/size_limit.h"

namespace batsched {
namespace {

TEST(SizeLimitTest, ItTakesTwoLossesInARow) {
  SizeLimit limit;
  limit.note_loss(90'000, true);
  limit.note_loss(0, true);
  limit.note_loss(90'000, true);
  limit.note_loss(90'000, false);
  EXPECT_EQ(limit.most(), SizeLimit::kNone);
  limit.note_loss(90'000, true);
  EXPECT_EQ(limit.most(), 60'000U);
}

TEST(SizeLimitTest, SmallMessagesAreNeverBlamed) {
  SizeLimit limit;
  for (int loss = 0; loss < 3; ++loss) limit.note_loss(300, true);
  EXPECT_EQ(limit.most(), SizeLimit::kNone);
}

}  // namespace
}  // namespace batsched

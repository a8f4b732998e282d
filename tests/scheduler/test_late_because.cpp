#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class LateBecauseTest : public ShopFixture {
 protected:
  std::string cause_for(Time minutes) {
    set(order_of("A", {step("1", {{"M1", 30}})}, now + minutes * kMinute));
    return planner.schedule().orders[0].late_because;
  }
};

TEST_F(LateBecauseTest, OnTime) { EXPECT_EQ(cause_for(30), ""); }

TEST_F(LateBecauseTest, Down) {
  break_down("M1", now + 2 * kHour);
  EXPECT_EQ(cause_for(60), "waits 2 h for M1 at operation 1: the machine is down");
}

TEST_F(LateBecauseTest, Closed) {
  set(Machine{.id = "M1", .closed = {{now + kMinute, now + kHour + kMinute}}});
  EXPECT_EQ(cause_for(60), "waits 1 h for M1 at operation 1: the machine is closed");
}

TEST_F(LateBecauseTest, Busy) {
  set(order_of("B", {step("1", {{"M1", 45}})}));
  tell(EventType::kOperationStart, "B", "1");
  EXPECT_EQ(cause_for(60), "waits 45 min for M1 at operation 1: the machine is busy with order B");
}

TEST_F(LateBecauseTest, ItsOwnWork) { EXPECT_THAT(cause_for(20), HasSubstr("even without waiting")); }

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "scheduler/model/limits.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

using MachineEventsTest = ShopFixture;

TEST_F(MachineEventsTest, RemovedMachinesMakeWayAtTheLimit) {
  for (std::int64_t number = 1; number < 2 * std::int64_t{limits::kMachines}; ++number) {
    const std::string id = "X" + std::to_string(number);
    ASSERT_EQ(shop.apply({event::Set<Machine>{{.id = id}}}).status, Status::kApplied);
    shop.apply({.body = event::Remove<Machine>{id}, .seq = number});
  }
  EXPECT_EQ(shop.plant().machines.size(), limits::kMachines);
  EXPECT_TRUE(shop.plant().machines.contains("M1") && shop.plant().machines.contains("X3999"));
}

TEST_F(MachineEventsTest, WorkOnAForgottenMachineCanStillBeFinished) {
  set(order_of("A", {step("1", {{"M1", 60}})}));
  send({event::Start{{"A", "1"}}});
  send({event::Remove<Machine>{"M1"}});
  shop.forget_machine("M1");
  send({event::Finish{{"A", "1", "M1"}}});
  EXPECT_EQ(status("A"), OrderStatus::kFinished);
}

class Efficiency : public ShopFixture {};

TEST_F(Efficiency, DividesTheWorkOnThatMachineOnly) {
  set(Machine{.id = "M1", .efficiency = 0.8});
  set(lot_of(10, {step("1", {{"M1", 40}}), piecework("2", "M1", 4), piecework("3", "M2", 4)}));
  EXPECT_EQ(minutes("A", "1"), span(0, 50));
  EXPECT_EQ(minutes("A", "2"), span(50, 100));
  EXPECT_EQ(minutes("A", "3"), span(100, 140));
}

}  // namespace
}  // namespace batsched

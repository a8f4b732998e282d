#include "daemon/formats/progress_export.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class ProgressExportTest : public ShopFixture {};

TEST_F(ProgressExportTest, TwoSetupsOnOneMachineBothComeBack) {
  for (const char* id : {"A", "B"}) set(order_of(id, {step("1", {{"M1", 30}})}));
  Shop copy = shop;
  set(Machine{.id = "M1", .capacity = 2});
  for (const char* id : {"A", "B"}) {
    pass(kMinute);
    send({event::Setup{{id, "1", "M1"}}});
  }
  set(Machine{.id = "M1"});
  for (Event event : progress_of(shop.plant(), now)) {
    event.received = now;
    copy.apply(event);
  }
  for (const char* id : {"A", "B"}) EXPECT_EQ(copy.plant().orders.at(id).progress.at("1").phase, Phase::kSetup) << id;
}

}  // namespace
}  // namespace batsched

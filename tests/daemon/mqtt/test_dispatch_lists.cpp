#include <gmock/gmock.h>

#include "daemon/mqtt/dispatch_lists.h"
#include "daemon/mqtt/outbox.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class DispatchListsTest : public ShopFixture {
 protected:
  DispatchListsTest() {
    set(order_of("A", {step("1", {{"M1", 10}})}));
    news();
  }
  std::vector<Message> news() { return lists.news(planner.schedule(), shop.plant().machines, 20); }

  DispatchLists lists{{"root"}};
};

TEST_F(DispatchListsTest, OnlyAMinutesDriftIsNews) {
  pass(59 * kSecond);
  EXPECT_THAT(news(), IsEmpty());
  pass(kSecond);
  EXPECT_THAT(news(), ElementsAre(testing::Field(&Message::topic, "root/machines/M1/dispatch"),
                                  testing::Field(&Message::topic, "root/machines/M1/next")));
}

TEST_F(DispatchListsTest, ARemovedMachinesTopicsAreCleared) {
  send({event::Remove<Machine>{"M2"}});
  EXPECT_THAT(news(), ElementsAre(testing::Field(&Message::payload, ""), testing::Field(&Message::payload, "")));
}

TEST_F(DispatchListsTest, OnlyTheNewestListWaitsForTheBrokerAndGoesFirst) {
  Outbox outbox;
  for (const Message& message : {Message{"results", "1"}, {"list", "old", true}, {"list", "new", true}})
    outbox.push(message);
  EXPECT_EQ(outbox.pop().value_or(Message()).payload, "new");
  EXPECT_EQ(outbox.pop().value_or(Message()).payload, "1");
  EXPECT_TRUE(outbox.empty());
}

TEST_F(DispatchListsTest, SoAreThoseOfOneThatIsForgottenAtOnce) {
  shop.forget_machine("M2");
  EXPECT_THAT(news(), ElementsAre(testing::Field(&Message::payload, ""), testing::Field(&Message::payload, "")));
  EXPECT_THAT(news(), IsEmpty());
}

}  // namespace
}  // namespace batsched

#include <gmock/gmock.h>

#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class NamingTest : public ShopFixture {
 protected:
  NamingTest() {
    set(Machine{.id = "007"});
    set(order_of("00123", {step("0010", {{"007", 60}}), step("0020", {{"7", 30}})}));
  }
};

TEST_F(NamingTest, ReportsFindOrdersOperationsAndMachines) {
  EXPECT_THAT(send({event::Start{{"123", "10", "7"}}}).warnings, IsEmpty());
  EXPECT_EQ(row("00123", "0010").state, RowState::kRunning);
  EXPECT_EQ(row("00123", "0020").machine, "007");
  break_down("7");
  EXPECT_TRUE(shop.plant().machines.at("007").down);
}

TEST_F(NamingTest, AnOrderThatIsSentAgainKeepsItsProgress) {
  send({event::Finish{{"123", "10"}}});
  const Outcome again = set(order_of("123", {step("10", {{"7", 60}}), step("20", {{"7", 30}})}));
  EXPECT_THAT(again, warns_of("taken as the order '00123'"));
  EXPECT_FALSE(again.changed);
  EXPECT_THAT(turns("007"), ElementsAre("00123"));
}

TEST_F(NamingTest, WhatCouldMeanTwoIsRejected) {
  EXPECT_THAT(set(order_of("0123", {step("1", {{"M1", 5}})})), warns_of("is a new order"));
  EXPECT_THAT(send({event::HoldOrder{"123"}}).reason, HasSubstr("could mean order '00123' or '0123'"));
  EXPECT_TRUE(send({event::HoldOrder{"0123"}}).changed);
}

TEST_F(NamingTest, WhatComesLaterIsFoundToo) {
  Order follower = order_of("B", {step("1", {{"8", 5}})});
  follower.after_orders = {"9"};
  set(follower);
  set(Machine{.id = "008"});
  set(order_of("009", {step("1", {{"M1", 10}})}));
  EXPECT_EQ(minutes("B"), span(10, 15));
}

TEST_F(NamingTest, OneFileMayDefineBoth) {
  shop.configure(nullptr, {.all_new = true});
  set(Machine{.id = "7"});
  EXPECT_EQ(shop.plant().machines.size(), 4U);
}

}  // namespace
}  // namespace batsched

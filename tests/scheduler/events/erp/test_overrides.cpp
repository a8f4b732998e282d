#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class PlannersWord : public ShopFixture {
 protected:
  PlannersWord() { load(); }

  Outcome load() { return send({event::SetOrder{.spec = sheet, .merge = true}}); }
  Outcome update(Order values, const std::string& field, std::string undo_id = "") {
    values.id = "A";
    return send({.body = event::UpdateOrder{std::move(values), {{field}}}, .undo_id = std::move(undo_id)});
  }
  const Order& order() const { return shop.plant().orders.at("A").spec; }
  std::vector<std::string> overridden() const {
    std::vector<std::string> fields;
    for (const auto& [field, own] : shop.plant().orders.at("A").overrides) fields.push_back(field);
    return fields;
  }

  Order sheet = order_of("A", {step("1", {{"M1", 10}}), step("2", {{"M1", 20}})}, kMonday + kDay);
};

TEST_F(PlannersWord, StandsWhileTheSourceChangesOtherFields) {
  update({.weight = 5}, "weight");
  EXPECT_FALSE(load().is_news());
  sheet.quantity = 7;
  load();
  EXPECT_EQ(std::pair(order().weight, order().quantity), std::pair(5.0, 7.0));
  EXPECT_THAT(overridden(), ElementsAre("weight"));
}

TEST_F(PlannersWord, FallsWhenTheSourceChangesThatField) {
  update({}, "due");
  sheet.due = kMonday + 2 * kDay;
  EXPECT_THAT(load(), warns_of("due: the source has changed it"));
  EXPECT_EQ(order().due, sheet.due);
  EXPECT_THAT(overridden(), IsEmpty());
}

TEST_F(PlannersWord, IsNoOverrideOnceTheSourceAgrees) {
  update({.weight = 5}, "weight");
  sheet.weight = 5;
  EXPECT_THAT(load().warnings, IsEmpty());
  EXPECT_THAT(overridden(), IsEmpty());
  sheet.weight = 1;
  load();
  EXPECT_EQ(order().weight, 1);
}

TEST_F(PlannersWord, EndsWithAPlainSetOrARevert) {
  update({.weight = 5}, "weight");
  update({.rush = true}, "rush");
  send({event::UpdateOrder{.spec = {.id = "A"}, .revert = {"weight"}}});
  EXPECT_EQ(order().weight, 1);
  EXPECT_THAT(overridden(), ElementsAre("rush"));
  set(sheet);
  EXPECT_FALSE(order().rush);
  EXPECT_THAT(overridden(), IsEmpty());
}

TEST_F(PlannersWord, AnUndoGivesBackTheOverrideBefore) {
  update({.weight = 5}, "weight", "first");
  update({.weight = 9}, "weight", "second");
  send({event::Undo{"second"}});
  load();
  EXPECT_EQ(order().weight, 5);
  send({event::Undo{"first"}});
  EXPECT_THAT(overridden(), IsEmpty());
}

TEST_F(PlannersWord, OwnStepsOutlastNewRemarksAndFinishedWork) {
  Order own = sheet;
  own.routing.operations[1] = step("2", {{"M2", 25}});
  update(own, "operations");
  send({event::Finish{{"A", "1"}}});
  sheet.routing.operations = {step("2", {{"M1", 20}})};
  sheet.routing.operations[0].data = {{"\"Status\"", "\"Started\""}};
  load();
  EXPECT_EQ(row("A", "2").machine, "M2");
  EXPECT_EQ(row("A", "2").data, R"({"Status":"Started"})");
  sheet.routing.operations = {step("2", {{"M1", 30}})};
  load();
  EXPECT_EQ(row("A", "2").machine, "M1");
}

TEST_F(PlannersWord, ASpanFallsWithTheStepsThatItNames) {
  update({.routing = {.any_order = {{"1", "2"}}}}, "any_order");
  sheet.routing.operations[1].id = "3";
  EXPECT_THAT(load(), warns_of("any_order"));
  EXPECT_EQ(order().routing, sheet.routing);
}

TEST_F(PlannersWord, EachKeyOfTheDataHasItsOwnOwner) {
  update({.data = {{"\"note\"", "1"}}}, "data");
  sheet.data = {{"\"customer\"", "2"}};
  load();
  EXPECT_EQ(order().data, (UserData{{"\"customer\"", "2"}, {"\"note\"", "1"}}));
}

TEST_F(PlannersWord, AnUnchangedSheetTakesItsProductsNewRouting) {
  send({event::SetProduct{{"P", {{step("1", {{"M1", 10}})}}}}});
  sheet = {.id = "A", .product = "P"};
  load();
  update({.weight = 5}, "weight");
  send({event::SetProduct{{"P", {{step("1", {{"M2", 10}})}}}}});
  load();
  EXPECT_EQ(std::pair(row("A").machine, order().weight), std::pair(std::string("M2"), 5.0));
}

TEST_F(PlannersWord, AnotherProductKeepsItsRouting) {
  send({event::SetProduct{{"P", {{step("1", {{"M1", 10}})}}}}});
  send({event::SetProduct{{"Q", {{step("1", {{"M2", 10}})}}}}});
  sheet = {.id = "A", .product = "P"};
  load();
  update({.product = "Q"}, "product");
  send({event::SetProduct{{"P", {{step("1", {{"M1", 15}})}}}}});
  load();
  EXPECT_EQ(order().product + row("A").machine, "QM2");
}

}  // namespace
}  // namespace batsched

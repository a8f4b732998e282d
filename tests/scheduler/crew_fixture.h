#pragma once

#include "tests/scheduler/shop_fixture.h"

namespace batsched {

inline Need one_of(std::vector<std::string> resources, During during = During::kAll) {
  return {.resources = std::move(resources), .during = during};
}

inline Operation needing(Operation operation, std::vector<Need> needs) {
  operation.needs = std::move(needs);
  return operation;
}

inline Operation with_setup(Operation operation, int minutes) {
  operation.setup = minutes * kMinute;
  return operation;
}

/// A shop that also has one jig, Anna and Ben, and an oven for a load of 10.
class CrewFixture : public ShopFixture {
 protected:
  CrewFixture() {
    for (const char* id : {"jig", "Anna", "Ben"}) set(Resource{.id = id});
    set(Machine{.id = "oven", .batch = 10});
  }

  /// An order of one operation, "1".
  Outcome job(std::string id, const char* machine, int minutes, std::vector<Need> needs) {
    return set(order_of(std::move(id), {needing(step("1", {{machine, minutes}}), std::move(needs))}));
  }
  Outcome bake(std::string id, int minutes, double pieces, std::string family = "steel") {
    Order order = order_of(std::move(id), {step("1", {{"oven", minutes}})});
    order.quantity = pieces;
    order.routing.operations[0].family = std::move(family);
    return set(std::move(order));
  }
  Outcome start(std::string order, std::vector<std::string> resources = {}) {
    return send({event::Start{.on = {std::move(order), "1"}, .resources = std::move(resources)}});
  }
  Outcome fall_ill(std::string resource, std::optional<Moment> until = {}) {
    return send({event::Down<Resource>{std::move(resource), until}});
  }

  std::vector<std::string> holders(const std::string& order) const {
    std::vector<std::string> ids;
    for (const Hold& hold : row(order).holds) ids.push_back(hold.resource);
    return ids;
  }
  static Moment minute(Time number) { return kStart + number * kMinute; }
};

}  // namespace batsched

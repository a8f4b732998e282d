#pragma once

#include "tests/scheduler/shop_fixture.h"

namespace batsched {

using testing::DoubleNear;

/// A shop that plans by its estimates, and the product P, whose lot of 10 takes an hour on M1 by its routing.
class LearningFixture : public ShopFixture {
 protected:
  LearningFixture() {
    shop.configure(nullptr, {.plan_by_estimates = true});
    route("P", piecework("1", "M1", 6));
  }

  void route(std::string product, Operation operation) {
    send({event::SetProduct{{std::move(product), {{std::move(operation)}}}}});
  }
  static Order lot(std::string id, std::string product = "P") {
    return {.id = std::move(id), .product = std::move(product), .quantity = 10};
  }

  /// Runs the one step of an order that has been sent.
  void work(const std::string& id, double minutes, const std::string& machine = "M1") {
    send({event::Start{{id, "1", machine}}});
    now += std::llround(minutes * kMinute);
    send({.body = event::Finish{{id, "1"}}, .undo_id = "finish " + id});
  }
  /// One order like `order` for each of the lengths, and all that `times` over.
  void runs(const std::vector<double>& minutes, int times = 1, Order order = lot(""),
            const std::string& machine = "M1") {
    for (int round = 0; round < times; ++round) {
      for (const double length : minutes) {
        order.id = "run-" + std::to_string(++orders);
        set(order);
        work(order.id, length, machine);
      }
    }
  }

  /// The minutes that a new order like this is given.
  double planned(Order order = lot("")) {
    order.id = "probe-" + std::to_string(++orders);
    set(order);
    const double minutes = minutes_of(order.id);
    send({event::CancelOrder{order.id}});
    return minutes;
  }
  double minutes_of(const std::string& order) const { return static_cast<double>(row(order).work) / kMinute; }
  const TimeEstimates& estimates() const { return shop.learned().estimates; }
  std::int64_t runs_learned() const {
    std::int64_t count = 0;
    for (const auto& [key, step] : estimates().steps()) count += step.runs();
    return count;
  }

  const std::vector<double> half_as_long_again{84, 90, 96};
  int orders = 0;
};

}  // namespace batsched

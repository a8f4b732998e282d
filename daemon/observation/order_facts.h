#pragma once

#include <map>
#include <memory>
#include <set>

#include "scheduler/model/plant.h"

namespace batsched {

/// What the pages show of an order beside its rows. A copy of each whole order would double the shop's memory.
struct OrderFacts {
  struct Begun {
    Phase phase = Phase::kQueued;
    std::string machine;
    std::vector<Hold> holds;
    Pieces pieces;
  };

  std::string product;
  double quantity = 1;
  bool rush = false;
  OrderStatus status = OrderStatus::kOpen;
  std::string data;  ///< A JSON object, or empty.
  std::map<std::string, double> received;
  std::map<std::string, Begun> begun;  ///< What is on a machine, even if it has no row while that is down.

  double lot_of(const std::string& operation) const;
};

using FactsByOrder = std::map<std::string, std::shared_ptr<const OrderFacts>>;

/// The orders that are open or have running work. Only the `changed` ones are looked at anew.
FactsByOrder updated_facts(FactsByOrder facts, const Plant& plant, const std::set<std::string>& changed);

}  // namespace batsched

#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "scheduler/model/time.h"

namespace batsched {

/// A user's own fields, handed back unread. Keys and values are both JSON text.
using UserData = std::map<std::string, std::string>;

struct MachineChoice {
  std::string machine;
  std::optional<Time> time;  ///< The whole time there; else it follows from `duration` and `per_piece`.
  bool operator==(const MachineChoice&) const = default;
};

struct Operation {
  std::string id;
  std::vector<MachineChoice> machines;
  std::string capability;
  Time duration = 0;
  Time per_piece = 0;
  std::optional<std::string> family;
  Time wait_after = 0;
  bool no_pause = false;
  bool anywhere = false;
  std::optional<std::vector<std::string>> after;
  UserData data;
  bool operator==(const Operation&) const = default;
};

struct Routing {
  std::vector<Operation> operations;
  std::vector<std::vector<std::string>> any_order;
  bool parallel = false;
  bool operator==(const Routing&) const = default;
};

struct Product {
  std::string id;
  Routing routing;
  bool operator==(const Product&) const = default;
};

struct Order {
  std::string id;
  std::string product;
  Routing routing;
  double quantity = 1;
  double weight = 1;
  std::optional<Moment> release;
  std::optional<Moment> due;
  std::vector<std::string> after_orders;
  bool rush = false;
  UserData data;
  bool operator==(const Order&) const = default;

  const std::string& family_of(const Operation& operation) const {
    return operation.family ? *operation.family : product;
  }
};

}  // namespace batsched

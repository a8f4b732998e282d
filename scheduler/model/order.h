#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "scheduler/model/resource.h"

namespace batsched {

/// A user's own fields, handed back unread. Keys and values are both JSON text.
using UserData = std::map<std::string, std::string>;

struct MachineChoice {
  std::string machine;
  std::optional<Time> time;             ///< Its own time there; else the operation's `duration` and `per_piece` hold.
  std::map<std::string, Time> time_by;  ///< By resource, where it depends on who does it. `time` is then the least.
  PieceTime per_piece = 0;              ///< There, on top of `time`.
  bool operator==(const MachineChoice&) const = default;

  /// False if the resource has another time already.
  bool add_time(const std::string& resource, Time own) {
    time = std::min(own, time.value_or(own));
    return time_by.try_emplace(resource, own).first->second == own;
  }
};

struct Operation {
  std::string id;
  std::vector<MachineChoice> machines;
  std::string capability;
  Time duration = 0;
  PieceTime per_piece = 0;
  std::optional<std::string> family;
  Time wait_after = 0;
  bool no_pause = false;
  bool anywhere = false;
  std::optional<std::vector<std::string>> after;
  UserData data;
  std::vector<Need> needs;
  std::optional<Time> setup;  ///< In place of the machine's table.
  std::optional<Moment> release;
  double transfer = 0;         ///< The pieces with which the next step may start; 0 for all.
  std::optional<double> load;  ///< In an oven, of the order's whole quantity.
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

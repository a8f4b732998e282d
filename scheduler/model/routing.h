#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "scheduler/model/machine.h"
#include "scheduler/model/order.h"

namespace batsched {

/// What a routing's list, spans and `after` fields come to. Operations are named by their index.
struct Precedence {
  std::vector<std::vector<int>> before;
  std::vector<int> sorted;  ///< Predecessors first, otherwise as listed.
  bool operator==(const Precedence&) const = default;
};

/// Throws InputError for a repeated or unknown id, a broken span or a cycle.
Precedence precedence_of(const Routing& routing);

/// The operation with this id or, where none has it, the only one with the same number ("10" finds "0010").
std::optional<int> find_operation(const Routing& routing, std::string_view id);

/// By index: whether that operation must come before this one, at once or through others.
std::vector<bool> all_before(const Precedence& precedence, int operation);

/// How an operation's time on one machine follows from its pieces.
struct Pace {
  Time fixed = 0;
  Time per_piece = 0;
  double speed = 1;

  Time time_for(double pieces) const;
};

/// Also for a machine that the routing does not foresee: the floor may use any.
Pace pace_on(const Operation& operation, const Machine& machine);

/// The operation's whole time on the machine; nothing if it cannot run there.
std::optional<Time> time_on(const Order& order, const Operation& operation, const Machine& machine);

/// The time to expect on a machine that the routing does not foresee.
Time nominal_time(const Order& order, const Operation& operation);

}  // namespace batsched

#pragma once

#include "scheduler/events/event.h"

// Who may send what over HTTP. The names are stored.
namespace batsched::role {

constexpr const char* kPlanner = "planner";
constexpr const char* kOperator = "operator";

constexpr const char* kOperatorsLimit =
    "an operator may send only operation.* but for pins, machine.down and machine.up";

constexpr bool operator_may_send(EventType type) {
  return is_from_the_floor(type) || type == EventType::kOperationUndo;
}

}  // namespace batsched::role

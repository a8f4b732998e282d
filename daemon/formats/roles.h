#pragma once

#include "scheduler/events/event.h"

// Who may send what over HTTP. The names are stored.
namespace batsched::role {

constexpr const char* kPlanner = "planner";
constexpr const char* kOperator = "operator";

constexpr const char* kOperatorsLimit =
    "an operator may send only operation.* but for pins, machine.down and machine.up";

constexpr bool operator_may_send(const EventTraits& type) { return type.role == EventRole::kFloor; }

}  // namespace batsched::role

#pragma once

#include <string>

#include "scheduler/model/plant.h"

// The stored form of the plant's parts. It belongs to the database format, and not to the events' syntax.
namespace batsched {

std::string encode_state(const MachineState& machine);
std::string encode_state(const ProductState& product);
std::string encode_state(const OrderState& order);
std::string encode_capabilities(const Machine& machine);

/// Throws StorageError for a body that is damaged.
template <class State>
State decode_state(const std::string& body);

}  // namespace batsched

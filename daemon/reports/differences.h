#pragma once

#include <string>

#include "scheduler/model/plant.h"

namespace batsched {

/// For people: "quantity 20 -> 25, operation 10".
std::string differences_text(const OrderState& before, const OrderState& after, const date::time_zone* zone);
std::string differences_text(const Product& before, const Product& after);
std::string differences_text(const Machine& before, const Machine& after);
std::string differences_text(const Resource& before, const Resource& after);

/// The same for the fields that have lost an override; empty if none has.
std::string overruled_text(const OrderState& before, const OrderState& after, const date::time_zone* zone);

}  // namespace batsched

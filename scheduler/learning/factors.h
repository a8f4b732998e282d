#pragma once

#include <functional>

#include "scheduler/model/plant.h"

// From estimates to the times that are planned. An order keeps the factors that it was given until an estimate is
// clearly another, so the small changes that every run brings leave the plan alone.
namespace batsched {

using FactorSource = std::function<double(const Order&, const Operation&, const Machine&)>;

/// Gives the order's unfinished operations their factors, on all their machines or `only` on one. True if any changed.
bool renew_factors(const Plant& plant, OrderState& order, const FactorSource& source,
                   const MachineState* only = nullptr);

}  // namespace batsched

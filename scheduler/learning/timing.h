#pragma once

#include <string>

#include "scheduler/model/plant.h"

// What a routing says of one step on one machine, so that a change of it can be told from a change on the floor.
//
// Say the routing gives 60 minutes and the floor takes 90. A new routing of 90 has taken up the whole error, and one of
// 75 a part. One of 120 has taken up all of it, and is believed. One of 45 is no correction: the work has changed.
namespace batsched {

struct Timing {
  double fixed = 0;
  double per_piece = 0;
  double speed = 1;
  /// An order's own time may be a total for this quantity, as ERP systems export it. 0 if it is known not to be.
  double lump_for = 0;
  bool operator==(const Timing&) const = default;

  double time_for(double quantity) const { return (fixed + per_piece * quantity) / speed; }
};

Timing timing_of(const Operation& operation, const Machine& machine);
Timing timing_of(const Plant& plant, const Order& order, const Operation& operation, const Machine& machine);
/// The capability whose speed the time depends on; empty if it depends on none.
std::string speed_that_counts(const Operation& operation, const Machine& machine);

/// The logarithm of how much more time `to` gives the quantity, beyond what another quantity can explain.
double log_change(const Timing& from, const Timing& to, double quantity);
/// With a total for a second quantity, a lump becomes a fixed time and a time per piece. True if it does.
bool split_lump(Timing& lump, const Timing& other);

/// How much of a routing's error its change takes up. All three are logarithms.
inline double taken_up(double change, double error) {
  return std::clamp(change, std::min(0.0, error), std::max(0.0, error));
}

}  // namespace batsched

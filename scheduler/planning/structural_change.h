#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "scheduler/model/plant.h"

namespace batsched {

/// The machines and resources that are down, and the orders that are held: news that can be taken back.
using Interruptions = std::set<std::string>;

/// What has changed in a plant beyond the floor's progress: a stop or a hold has begun or ended, or an order needs a
/// place.
struct StructuralChange {
  Interruptions before;
  Interruptions now;
  Interruptions taken_back;               ///< Not those that ended with a removal or a cancellation.
  std::vector<const OrderState*> placed;  ///< New, amended, reopened or pinned. Good until the next event.

  bool any() const { return before != now || !placed.empty(); }
};

class ChangeDetector {
 public:
  /// Compares the plant with what it was at the last look.
  StructuralChange look(const Plant& plant);

 private:
  Interruptions interruptions_;
  std::vector<std::uint64_t> placings_;  ///< A sorted fingerprint for each order.
};

}  // namespace batsched

#pragma once

#include "scheduler/events/shop.h"
#include "storage/sqlite.h"

namespace batsched {

/// A row of `learned_times`.
struct LearnedTime {
  StepKey step;
  std::int64_t runs = 0;
  double factor = 1;
  std::optional<Pace> routing;  ///< Nothing for orders with no product.
};

/// An empty name stands for any.
struct LearnedFilter {
  std::string product;
  std::string machine;
  std::int64_t limit = 0;  ///< 0 for all.
};

void write_learned(Connection& connection, const Changes& changes, Age age);
Learned read_learned(Connection& connection);
/// The most wrong first, and none of machines that have gone.
std::vector<LearnedTime> read_learned_times(Connection& connection, const LearnedFilter& filter);
/// All but the `kept` that have run most recently.
std::vector<StepKey> idlest_steps(Connection& connection, std::int64_t kept);

}  // namespace batsched

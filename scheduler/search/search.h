#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "scheduler/search/budget.h"
#include "scheduler/timing/plan.h"

namespace batsched {

enum class Algorithm { kBat, kBatPaper, kBatStandard, kGenetic, kSwarm };
constexpr std::array<std::string_view, 5> kAlgorithmNames{"bat", "bat-paper", "bat-standard", "ga", "dpso"};
std::optional<Algorithm> algorithm_named(std::string_view name);

struct SearchOptions {
  Algorithm algorithm = Algorithm::kBat;
  int threads = 1;
  std::uint64_t seed = 1;
  Budget budget;
  /// Off, `bat` is its local walk with restarts: the yardstick that the flight must beat.
  bool flight = true;
  /// Told of each new best plan, on the calling thread.
  std::function<void(const Cost&)> on_progress;
};

struct SearchResult {
  std::vector<Plan> plans;  ///< The best first; hand them to the next search to keep it warm.
  Cost bound;
  std::int64_t iterations = 0;  ///< Of all threads.

  const Plan& best() const { return plans.front(); }
};

/// Blocks until the budget is used or a plan meets the lower bound. Always gives a plan, none worse than the
/// `warm` ones, which must be evaluated plans of this problem.
SearchResult search(const Problem& problem, const SearchOptions& options, std::vector<Plan> warm = {});

/// Whether nothing but earlier job ends is left to gain.
inline bool meets(const Cost& cost, const Cost& bound) {
  return cost.pin_delay == 0 && cost.penalty <= bound.penalty && cost.makespan <= bound.makespan;
}

}  // namespace batsched

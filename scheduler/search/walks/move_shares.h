#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "scheduler/util/random.h"

namespace batsched {

/// How often each kind of move is drawn. The shares follow what each kind has lately gained for its work, up to three
/// times their first values or down to a third. Work is counted and not timed, so that a seed gives one plan.
class MoveShares {
 public:
  /// A kind with no share is never drawn.
  explicit MoveShares(const std::vector<double>& first_shares) {
    for (const double share : first_shares) kinds_.push_back({share});
    learn();
  }

  int draw(Random& random) const {
    const double drawn = random.uniform() * kinds_.back().up_to;
    return static_cast<int>(std::ranges::count_if(kinds_, [&](const Kind& kind) { return kind.up_to <= drawn; }));
  }

  void note(int kind, double gain, double work) {
    kinds_[kind].gain += gain;
    kinds_[kind].work += work;
  }

  void learn() {
    constexpr double kRemembered = 0.9;
    constexpr double kMostFactor = 3;
    double gain = 0;
    double work = 0;
    for (Kind& kind : kinds_) {
      gain += kind.gain *= kRemembered;
      work += kind.work *= kRemembered;
    }
    double sum = 0;
    for (Kind& kind : kinds_) {
      const double yield = gain > 0 && kind.work > 0 ? kind.gain / kind.work / (gain / work) : 1;
      kind.up_to = sum += kind.first_share * std::clamp(std::sqrt(yield), 1 / kMostFactor, kMostFactor);
    }
  }

 private:
  struct Kind {
    double first_share = 0;
    double gain = 0;
    double work = 0;
    double up_to = 0;  ///< The sum of its share and those before it.
  };

  std::vector<Kind> kinds_;
};

}  // namespace batsched

#pragma once

#include "scheduler/search/rough_cuts/rough_cut.h"
#include "scheduler/util/random.h"

namespace batsched {

/// The setups between any two orders of a rough cut, by their ids. `kNone` stands for the machines as they are now.
class Changeovers {
 public:
  /// It stays empty if there are no setups, or too many orders to compare them all.
  Changeovers(const RoughCut& shop, Random& random);

  bool empty() const { return times_.empty(); }
  /// The mean over all machines.
  double between(int before, int after) const { return empty() ? 0 : times_[(before + 1) * orders_ + after]; }
  /// The orders that need the shortest setups behind this one.
  const std::vector<int>& followers(int before) const { return followers_[before + 1]; }

 private:
  std::size_t orders_;
  std::vector<float> times_;
  std::vector<std::vector<int>> followers_;
};

}  // namespace batsched

#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "scheduler/learning/samples.h"

// Partial pooling: what the runs of one step tell of similar steps.
//
// A step belongs to four groups: its machine, work of the same capability and family, its product, and the product's
// operation. Its routing's error is taken as the sum of a part for each group, and a rest that is the step's own. So if
// three products take 20% too long on one lathe, a fourth is expected to take longer there before it has ever run.
//
// To each of its groups a step contributes its error, less what the other parts explain. Contributions are kept as
// sums, so reading or renewing one costs the same however many steps there are (Gaussian belief propagation). How wrong
// routings are in this plant, and how much runs scatter, are sums over the steps too.
namespace batsched {

/// One operation of one product on one machine. Orders with no product share the product "".
struct StepKey {
  std::string product;
  std::string operation;
  std::string machine;
  auto operator<=>(const StepKey&) const = default;
};

struct WeightedSum {
  double weight = 0;
  double sum = 0;
  bool operator==(const WeightedSum&) const = default;
};

constexpr std::size_t kKindsOfGroup = 4;

/// All that one step has added to the sums.
struct Contribution {
  std::vector<WeightedSum> parts;  ///< By kind of group; none while it has no valid run.
  WeightedSum wrongness;
  WeightedSum noise;
  bool operator==(const Contribution&) const = default;
};

class Pooling {
 public:
  /// By kind, the machine first; 0 where it has none.
  using Groups = std::array<std::uint64_t, kKindsOfGroup>;
  static Groups groups_of(const StepKey& key, std::uint64_t like);

  void add(const Groups& groups, const Contribution& contribution) { count(groups, contribution, 1); }
  void remove(const Groups& groups, const Contribution& contribution) { count(groups, contribution, -1); }

  /// The error of a step that has no contribution in the sums.
  Normal expected(const Groups& groups) const;
  /// The variance of a run on its machine.
  double noise(const Groups& groups) const;
  /// The error of such a step once its own runs are counted, and its contribution.
  std::pair<Normal, Contribution> weigh(const Groups& groups, const Evidence& evidence) const;

 private:
  struct GroupSums {
    WeightedSum part;
    WeightedSum noise;
    int steps = 0;
  };

  void count(const Groups& groups, const Contribution& contribution, int sign);
  /// By kind of group, and then the step's own rest.
  std::array<Normal, kKindsOfGroup + 1> parts_for(const Groups& groups) const;

  std::unordered_map<std::uint64_t, GroupSums> sums_;
  WeightedSum wrongness_;
  WeightedSum noise_;
};

}  // namespace batsched

#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "scheduler/learning/samples.h"

// What steps tell of each other.
//
// A routing's error is taken as a sum: a part for the machine, one for work of the same capability and family, one for
// the product, one for the product's operation, and a rest that is the step's own. Each step leaves with each of its
// four kinds of kin a vote on that part: its error, less what the other parts explain. Votes are kept as sums, so to
// ask or to vote anew costs the same however many steps there are (Gaussian belief propagation). How wrong routings
// are in this plant, and how much runs scatter, are sums over the steps too.
namespace batsched {

/// One operation of one product on one machine. Orders with no product share the product "".
struct StepKey {
  std::string product;
  std::string operation;
  std::string machine;
  auto operator<=>(const StepKey&) const = default;
};

/// A weighted sum.
struct Vote {
  double weight = 0;
  double sum = 0;
  bool operator==(const Vote&) const = default;
};

constexpr std::size_t kKindsOfKin = 4;

/// All that one step has added to the sums.
struct Ballot {
  std::vector<Vote> parts;  ///< By kind of kin; none while it has no sound run.
  Vote wrongness;
  Vote noise;
  bool operator==(const Ballot&) const = default;
};

class Kinship {
 public:
  /// By kind, the machine first; 0 where it has none.
  using Kin = std::array<std::uint64_t, kKindsOfKin>;
  static Kin kin_of(const StepKey& key, std::uint64_t like);

  void add(const Kin& kin, const Ballot& ballot) { count(kin, ballot, 1); }
  void remove(const Kin& kin, const Ballot& ballot) { count(kin, ballot, -1); }

  /// The error of a step that has no ballot in the sums.
  Normal expected(const Kin& kin) const;
  /// The variance of a run on its machine.
  double noise(const Kin& kin) const;
  /// The error of such a step once its own runs are counted, and its ballot.
  std::pair<Normal, Ballot> weigh(const Kin& kin, const Evidence& evidence) const;

 private:
  struct Group {
    Vote part;
    Vote noise;
    int steps = 0;
  };

  void count(const Kin& kin, const Ballot& ballot, int sign);
  /// By kind of kin, and then the step's own rest.
  std::array<Normal, kKindsOfKin + 1> parts_for(const Kin& kin) const;

  std::unordered_map<std::uint64_t, Group> groups_;
  Vote wrongness_;
  Vote noise_;
};

}  // namespace batsched

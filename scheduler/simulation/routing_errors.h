#pragma once

#include <cstdint>

#include "scheduler/model/plant.h"

namespace batsched {

/// How a simulated plant's routings differ from its true times. The model's times are the true ones in the middle of
/// the run, so the plant and its due dates are the same however wrong the routings are.
class RoutingErrors {
 public:
  RoutingErrors() = default;
  /// Routings are off by up to the factor `most`. Over `length`, each machine's pace changes steadily by up to the
  /// share `drift`, and one step in five gets a new tool, which changes its time by up to twice that.
  RoutingErrors(std::uint64_t seed, double most, double drift, Time length)
      : seed_(seed), most_(most), drift_(drift), length_(std::max<Time>(1, length)) {}

  /// Gives the order the routing that the plant believes, with a time for each machine.
  void distort(Order& order, const std::vector<Machine>& machines) const;
  /// The true time over the routing's, `at` so long into the run.
  double factor(const Order& order, const Operation& operation, const std::string& machine, Time at) const;

 private:
  /// From -1 to 1, and fixed by the seed and the names.
  double chance(std::initializer_list<std::string_view> names) const;
  double error(const Order& order, const Operation& operation, const std::string& machine) const;

  std::uint64_t seed_ = 0;
  double most_ = 1;
  double drift_ = 0;
  Time length_ = 1;
};

}  // namespace batsched

#pragma once

#include <set>
#include <string>

namespace batsched {

/// What events have changed in a plant since a schedule was made.
struct News {
  std::set<std::string> orders;
  std::set<std::string> machines;  ///< A report does not count, though it may change what its machine is set up for.
  std::set<std::string> resources;
  bool only_reports = true;  ///< Setups, starts, counts and finishes.

  bool empty() const { return only_reports && orders.empty(); }
  void add(const News& later) {
    orders.insert(later.orders.begin(), later.orders.end());
    machines.insert(later.machines.begin(), later.machines.end());
    resources.insert(later.resources.begin(), later.resources.end());
    only_reports &= later.only_reports;
  }
};

}  // namespace batsched

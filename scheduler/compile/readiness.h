#pragma once

#include <string>
#include <vector>

#include "scheduler/timing/problem.h"

namespace batsched {

/// What an operation, or a whole order, passes on to the work that follows it. Times count from now.
struct Readiness {
  Time release = 0;
  std::vector<Arc> arcs;
  std::string blocked;  ///< Why nothing may follow, if so.
  bool overdue = false;
  std::optional<Time> first_pieces;  ///< For begun work: when its first transfer batch has waited.

  void join(const Readiness& other) {
    release = std::max(release, other.release);
    arcs.insert(arcs.end(), other.arcs.begin(), other.arcs.end());
    if (blocked.empty()) blocked = other.blocked;
    overdue |= other.overdue;
  }

  /// Keeps the strictest from each task.
  void drop_repeated_arcs() {
    const auto rank = [](const Arc& arc) { return std::pair(arc.task, arc.transfer); };
    std::sort(arcs.begin(), arcs.end(), [&](const Arc& a, const Arc& b) { return rank(a) < rank(b); });
    arcs.erase(std::unique(arcs.begin(), arcs.end(), [](const Arc& a, const Arc& b) { return a.task == b.task; }),
               arcs.end());
  }
};

}  // namespace batsched

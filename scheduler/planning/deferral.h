#pragma once

#include <functional>

#include "scheduler/planning/positions.h"

namespace batsched {

/// `Policy::early`: keeps dated orders from starting long before they are needed, by raising their tasks' releases.
///
/// The releases follow from a plan's sequence. It is timed backward, with each order ending `early` before it is due,
/// or else as soon as that sequence can end it; an order is released where its first task then starts. So an order that
/// goes before a tight one is released early enough for both. Timing backward is only close for people and tools, so
/// the result is timed forward again, and no release stays that makes any order later than its due date.
class Deferral {
 public:
  Deferral() = default;
  /// The snapshot's releases must be the orders' own.
  Deferral(const Snapshot& snapshot, Time early);

  /// How far from now it would put work off; 0 if there is none to put off.
  Time reach() const { return reach_; }

  using Carry = std::function<Plan(const std::vector<Position>&)>;
  /// Carries a plan and defers it. An order that stands far too soon in its queues steps back, if that makes none late.
  Plan carry(Problem& problem, std::vector<Position> positions, const Carry& carry_positions);

  /// Sets the releases for this plan, and evaluates it.
  void defer(Problem& problem, Plan& plan) const;

 private:
  struct Outcome {
    Plan plan;
    std::vector<Time> starts;  ///< By job.
  };

  Outcome carry_in_place(Problem& problem, const std::vector<Position>& positions, const Carry& carry_positions) const;
  std::vector<Time> find_starts(Problem& problem, Plan& plan) const;
  void release_at(Problem& problem, const std::vector<Time>& starts) const;

  Time early_ = 0;
  Time reach_ = 0;
  std::vector<Time> own_releases_;  ///< By task.
  std::vector<Time> ideal_starts_;  ///< By job, if it had the shop to itself; 0 for one that is not to wait.
};

}  // namespace batsched

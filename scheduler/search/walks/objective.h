#pragma once

#include <cmath>

#include "scheduler/timing/problem.h"

// What a walk minimises.
//
// Cost ranks plans field by field, and is flat wherever orders are on time, so most moves would look alike. A walk
// therefore lowers an *energy*, as simulated annealing calls it: a weighted sum of tardiness, ends past a target,
// machine time and moves. The best plan that it meets is still chosen by Cost.
namespace batsched {

/// The weights of a smooth stand-in for Cost, each per millisecond.
struct Objective {
  double tardiness = 0;  ///< Times the job's own weight.
  double overrun = 0;    ///< For each job's end past `target`.
  Time target = kNever;
  double completion = 0;
  double haste = 0;  ///< For the mean end of a late job's tasks, times its weight.
  double busy = 0;   ///< For work and setups.
  double moves = 0;
  double blur = 1;  ///< In milliseconds: how near two times must be for an estimate to take them as nearly a tie.

  double energy(const Job& job, Time end) const {
    return tardiness * (job.tardiness(end) + job.risk(end)) + completion * static_cast<double>(end) +
           overrun * static_cast<double>(std::max<Time>(0, end - target));
  }

  /// A late pin outweighs the heaviest job many times.
  double pin_weight(const Problem& problem) const {
    constexpr double kPinPriority = 50;
    double weight = 0;
    for (const Job& job : problem.jobs)
      weight = std::max(weight, kPinPriority * (tardiness * job.weight + overrun + completion));
    return weight;
  }
};

/// How much worse a move may be and still be taken, at the walk's start and end, in units of energy.
struct Cooling {
  double from = 0;
  double to = 0;

  /// A walk that is not fully loud begins further down.
  double at(double progress, double loudness = 1) const { return to * std::pow(from / to, loudness * (1 - progress)); }
};

}  // namespace batsched

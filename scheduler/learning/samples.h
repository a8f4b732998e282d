#pragma once

#include <cstdint>
#include <span>

#include "scheduler/model/time.h"

// What the last runs of one step on one machine say, with no regard to other steps.
//
// The runs are explained by a level that may jump. A run costs its squared distance from the level, but no more than
// three spreads' worth, and a jump costs a little more than three such runs. The cheapest explanation wins. So
// 1.5, 1.5, 4, 1.5 has one outlier and the level 1.5, while many runs at 1.5 and then four at 1 tell of a new tool.
//
// Where no setup is reported, the start may have been tapped before the setup or after it. Lots of 20 and 100 pieces at
// a minute each that take 80 and 160 minutes have a setup of 60 inside them, and a right routing. So the runs are read
// both ways, and the setup counts as inside only if that explains them clearly better.
namespace batsched {

struct TimeSample {
  std::uint64_t run = 0;  ///< Names it, for an undo or a correction.
  Moment end;
  double error = 0;  ///< The logarithm of real over planned time, by the present routing and without the drift.
  double drift = 0;  ///< What it added to its machine's drift.
  int routing = 0;   ///< The number of the routing that it ran by.
  bool outlier = false;
  std::uint32_t reversed = 0;  ///< A bit for each run before it, from the last, whose `outlier` it has reversed.
  double setup = 0;            ///< By how much `error` is less if its unreported setup was inside the run.
  bool operator==(const TimeSample&) const = default;
};

/// A normal distribution.
struct Normal {
  double mean = 0;
  double variance = 0;
};

/// Of independent ones.
inline Normal operator+(Normal some, Normal more) { return {some.mean + more.mean, some.variance + more.variance}; }

/// Of the runs since the last jump, without the outliers.
struct Evidence {
  double error = 0;    ///< The logarithm of their mean ratio, in which recent runs count more.
  double worth = 0;    ///< In runs of equal weight; 0 if there is none.
  double squares = 0;  ///< Of their distances from their mean, and
  double freedom = 0;  ///< one less than their number.
  double noise = 0;    ///< The variance of one run.
  bool setup_inside = false;
  bool operator==(const Evidence&) const = default;
};

/// `usual_noise` is the variance of a run elsewhere. It marks the outliers, which come the oldest first.
Evidence read_samples(std::span<TimeSample> samples, Normal expected, double usual_noise);

}  // namespace batsched

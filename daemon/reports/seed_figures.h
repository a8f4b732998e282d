#pragma once

#include "daemon/reports/comparison.h"

// Statistics over the seeds of a simulation.
namespace batsched {

template <class Field>
std::vector<double> by_seed(const Contender& contender, Field field) {
  std::vector<double> values;
  values.reserve(contender.runs.size());
  for (const Replanned& run : contender.runs) values.push_back(static_cast<double>(field(run)));
  return values;
}

/// Weighted, in seconds.
std::vector<double> tardiness_of(const Contender& contender);
double mean_of(const std::vector<double>& values);
/// The standard deviation; null for a single value.
Json spread_of(const std::vector<double>& values);
/// The standard error of the ratio of two means. Both met the same days, so it comes from the pairs.
Json error_of_ratio(const std::vector<double>& above, const std::vector<double>& below);
/// In that unit; "-" for null.
std::string figure_text(const Json& figure, double unit, int decimals);

}  // namespace batsched

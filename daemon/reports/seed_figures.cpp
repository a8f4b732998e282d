#include "daemon/reports/seed_figures.h"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

namespace batsched {

std::vector<double> tardiness_of(const Contender& contender) {
  return by_seed(contender, [](const Replanned& run) { return run.realised.weighted_tardiness / kSecond; });
}

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

Json spread_of(const std::vector<double>& values) {
  if (values.size() < 2) return {};
  const double mean = mean_of(values);
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return std::sqrt(squares / static_cast<double>(values.size() - 1));
}

Json error_of_ratio(const std::vector<double>& above, const std::vector<double>& below) {
  const double base = mean_of(below);
  if (base == 0 || above.size() < 2) return {};
  const double ratio = mean_of(above) / base;
  std::vector<double> residues(above.size());
  for (std::size_t seed = 0; seed < above.size(); ++seed) residues[seed] = (above[seed] - ratio * below[seed]) / base;
  return spread_of(residues).get<double>() / std::sqrt(static_cast<double>(above.size()));
}

std::string figure_text(const Json& figure, double unit, int decimals) {
  return figure.is_null() ? "-" : fmt::format("{:.{}f}", figure.get<double>() / unit, decimals);
}

}  // namespace batsched

#include "scheduler/learning/samples.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace batsched {
namespace {

constexpr double kOutlierCost = 3 * 3;
constexpr double kJumpCost = 3 * kOutlierCost + 1;

/// Some steps scatter more than the rest of their machine's. The lower quartile of the differences between neighbours
/// tells, whatever jumps and outliers there are.
double noise_of(std::span<const TimeSample> samples, double usual) {
  constexpr std::size_t kFewestSamples = 5;
  constexpr double kQuartileInSpreads = 0.45;
  constexpr double kUsualWorth = 8;
  constexpr double kMostSpread = 0.45;
  double noise = usual;
  if (samples.size() >= kFewestSamples) {
    std::vector<double> steps;
    for (std::size_t next = 1; next < samples.size(); ++next)
      steps.push_back(std::abs(samples[next].error - samples[next - 1].error));
    std::ranges::sort(steps);
    const double own = std::pow(steps[(steps.size() - 1) / 4] / kQuartileInSpreads, 2);
    noise = std::max(usual, std::lerp(own, usual, kUsualWorth / (kUsualWorth + static_cast<double>(steps.size()))));
  }
  return std::min(noise, kMostSpread * kMostSpread);
}

struct Level {
  double value = 0;
  double cost = 0;
  std::size_t since = 0;
};

Level last_level(std::span<const TimeSample> samples, Normal expected, double noise) {
  std::vector<Level> levels{{expected.mean}};
  for (const TimeSample& sample : samples)
    levels.push_back(
        {sample.error, std::min(kJumpCost, std::pow(sample.error - expected.mean, 2) / expected.variance)});
  const auto cheapest = [&] { return *std::ranges::min_element(levels, {}, &Level::cost); };
  for (std::size_t index = 0; index < samples.size(); ++index) {
    const double after_jump = cheapest().cost + kJumpCost;
    for (Level& level : levels) {
      if (after_jump < level.cost) level = {level.value, after_jump, index};
      level.cost += std::min(kOutlierCost, std::pow(samples[index].error - level.value, 2) / noise);
    }
  }
  return cheapest();
}

/// Twice the negative logarithm of their likelihood. Half of all routings are about right, and the others anywhere.
double misfit_of(std::span<const TimeSample> samples, double expected, double noise) {
  constexpr double kVarianceIfRight = 0.05 * 0.05;
  constexpr double kVarianceIfWrong = 0.5 * 0.5;
  std::vector<double> errors;
  for (const TimeSample& sample : samples) errors.push_back(sample.error);
  std::ranges::sort(errors);
  const double level = (errors[errors.size() / 2] + errors[(errors.size() - 1) / 2]) / 2;
  double misfit = 0;
  for (const double error : errors) misfit += std::min(kOutlierCost, std::pow(error - level, 2) / noise);
  const auto density = [&](double variance) {
    variance += noise / static_cast<double>(errors.size());
    return std::exp(-std::pow(level - expected, 2) / (2 * variance)) / std::sqrt(variance);
  };
  return misfit - 2 * std::log(density(kVarianceIfRight) + density(kVarianceIfWrong));
}

Evidence read_level(std::span<TimeSample> samples, Normal expected, double usual_noise) {
  constexpr double kFading = 0.92;
  Evidence evidence{.noise = noise_of(samples, usual_noise)};
  const Level level = last_level(samples, expected, evidence.noise);
  double weights = 0;
  double squared_weights = 0;
  double ratios = 0;
  double count = 0;
  double mean = 0;
  for (TimeSample& sample : samples.subspan(level.since)) {
    sample.outlier = std::pow(sample.error - level.value, 2) > kOutlierCost * evidence.noise;
    if (sample.outlier) continue;
    weights = kFading * weights + 1;
    squared_weights = kFading * kFading * squared_weights + 1;
    ratios = kFading * ratios + std::exp(sample.error);
    const double distance = sample.error - mean;
    mean += distance / ++count;
    evidence.squares += distance * (sample.error - mean);
  }
  if (count == 0) return evidence;
  evidence.error = std::log(ratios / weights);
  evidence.worth = weights * weights / squared_weights;
  evidence.freedom = count - 1;
  return evidence;
}

}  // namespace

Evidence read_samples(std::span<TimeSample> samples, Normal expected, double usual_noise) {
  constexpr double kClearlyBetter = 2.5;
  if (std::ranges::all_of(samples, [](const TimeSample& sample) { return sample.setup == 0; }))
    return read_level(samples, expected, usual_noise);
  std::vector<TimeSample> net(samples.begin(), samples.end());
  for (TimeSample& sample : net) sample.error -= sample.setup;
  if (misfit_of(net, expected.mean, usual_noise) + kClearlyBetter >= misfit_of(samples, expected.mean, usual_noise))
    return read_level(samples, expected, usual_noise);
  Evidence evidence = read_level(net, expected, usual_noise);
  for (std::size_t index = 0; index < net.size(); ++index) samples[index].outlier = net[index].outlier;
  evidence.setup_inside = true;
  return evidence;
}

}  // namespace batsched

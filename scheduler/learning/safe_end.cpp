#include "scheduler/learning/safe_end.h"

#include <fmt/format.h>

#include <cmath>

#include "scheduler/model/limits.h"

namespace batsched {
namespace {

constexpr double kSure = 0.9;
constexpr double kSureInSpreads = 1.28;
constexpr std::int64_t kFewestRuns = 10;
constexpr std::size_t kFewestOrders = 20;

/// With its sign.
double square(double value) { return value * std::abs(value); }

/// A multiple below 0 says that the spread is overrated.
double margin_for(const Risks& risks, double multiple) {
  return risks.delay +
         std::sqrt(std::max(0.0, square(kSureInSpreads * risks.spread) + square(multiple * risks.exposure)));
}

double multiple_for(const Risks& risks, Time slip) {
  const double rest =
      square(std::max(0.0, static_cast<double>(slip) - risks.delay)) - square(kSureInSpreads * risks.spread);
  return std::copysign(std::sqrt(std::abs(rest)), rest) / std::max(1.0, risks.exposure);
}

double sure_one_of(std::vector<double> multiples) {
  if (multiples.empty()) return 0;
  std::ranges::sort(multiples);
  const auto rank = static_cast<std::size_t>(std::ceil(kSure * static_cast<double>(multiples.size() + 1)));
  return multiples[std::min(rank, multiples.size()) - 1];
}

/// The orders that slip most finish last, so open ones count as soon as they are sure to be among them.
std::vector<double> multiples_in(const ForecastHistory& record, const Plant& plant, Moment now) {
  std::vector<double> multiples;
  for (const auto& [number, forecast] : record.forecasts()) {
    if (forecast.slip) multiples.push_back(multiple_for(forecast.risks, *forecast.slip));
  }
  const double by_finished = std::max(0.0, sure_one_of(multiples));
  for (const auto& [number, forecast] : record.forecasts()) {
    if (forecast.slip || !plant.orders.contains(forecast.order) ||
        multiple_for(forecast.risks, now - forecast.end) <= by_finished)
      continue;
    const double so_far = multiple_for(forecast.risks, forecast.slip_until(plant, now));
    if (so_far > by_finished) multiples.push_back(so_far);
  }
  return multiples;
}

/// Until the plant has a record of its own: a multiple that is usual in a busy shop, if orders come in over time.
double first_multiple(const Plant& plant, const ForecastHistory& record, Moment now) {
  constexpr double kUsual = 0.9;
  const Moment earlier = now - kHour;
  return std::ranges::any_of(plant.orders, [&](const auto& entry) { return entry.second.arrived_at < earlier; }) ||
                 std::ranges::any_of(record.forecasts(),
                                     [&](const auto& entry) { return entry.second.made_at < earlier; })
             ? kUsual
             : 0;
}

}  // namespace

SafeEnd safe_end_of(const Plant& plant, const TimeEstimates& estimates, const ForecastHistory& record,
                    const Schedule& schedule, const Order& order, Moment end) {
  if (estimates.runs() < kFewestRuns) {
    return {.note = fmt::format("there is too little history for a safe end: {} of the {} timed runs that it takes",
                                estimates.runs(), kFewestRuns)};
  }
  const std::vector<double> multiples = multiples_in(record, plant, schedule.now);
  const double trust = static_cast<double>(multiples.size()) / static_cast<double>(multiples.size() + kFewestOrders);
  const double multiple = std::lerp(first_multiple(plant, record, schedule.now), sure_one_of(multiples), trust);
  const Risks risks = risks_of(plant, estimates, schedule, order, end);
  const double seconds = std::clamp(margin_for(risks, multiple), 0.0, static_cast<double>(limits::kHorizon)) / kSecond;
  const Time margin = std::llround(std::ceil(seconds)) * kSecond;

  SafeEnd safe;
  for (Time reach = 7 * kDay + 4 * margin; !safe.end; reach *= 4) {
    const Moment found = risks.clock.calendar(plant, {end, end + reach}).after_working(end, margin);
    if (found <= end + reach || reach > limits::kHorizon) safe.end = found;
  }
  if (multiples.size() < kFewestOrders) {
    safe.note = fmt::format(
        "the safe end is rough: {} new orders have been followed to their end so far, and it takes {} to tell what "
        "later orders do",
        multiples.size(), kFewestOrders);
  }
  return safe;
}

}  // namespace batsched

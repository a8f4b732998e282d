#include "scheduler/learning/forecast_history.h"

#include <fmt/format.h>

#include "scheduler/util/fingerprint.h"
#include "scheduler/util/random.h"

namespace batsched {
namespace {

constexpr std::size_t kMostArrivals = 32;
constexpr std::size_t kMostOpen = 1000;
constexpr std::size_t kMostFinished = 400;

std::pair<std::uint64_t, std::string> drawn(const std::string& order) {
  return {Random(fingerprint(order)).next(), order};
}

std::uint64_t terms_of(const OrderState& order) {
  const Order& spec = order.spec;
  return fingerprint(fmt::format("{} {} {} {} {} {}", order.arrived_at - kEpoch, spec.due.value_or(kEpoch) - kEpoch,
                                 spec.release.value_or(kEpoch) - kEpoch, spec.quantity, spec.rush,
                                 spec.routing.operations.size()));
}

}  // namespace

Time Forecast::slip_until(const Plant& plant, Moment moment) const {
  const Period between{std::min(end, moment), std::max(end, moment)};
  const Time time = risks.clock.calendar(plant, between).open_time(between);
  return moment < end ? -time : time;
}

ForecastHistory::ForecastHistory(std::map<std::int64_t, Forecast> forecasts) : forecasts_(std::move(forecasts)) {
  for (const auto& [number, forecast] : forecasts_) numbers_[forecast.order] = number;
}

void ForecastHistory::note_arrival(const std::string& order) {
  arrivals_.insert(drawn(order));
  if (arrivals_.size() > kMostArrivals) arrivals_.erase(std::prev(arrivals_.end()));
}

void ForecastHistory::forecast(const Plant& plant, const TimeEstimates& estimates, const Schedule& schedule,
                               Moment arrived_by, int most) {
  for (auto arrival = arrivals_.begin(); arrival != arrivals_.end() && most > 0;) {
    const std::string id = arrival->second;
    const auto order = plant.orders.find(id);
    if (order != plant.orders.end() && order->second.arrived_at > arrived_by) {
      ++arrival;
      continue;
    }
    arrival = arrivals_.erase(arrival);
    const auto planned_order = std::ranges::find(schedule.orders, id, &PlannedOrder::order);
    const std::optional<Moment> end = planned_order != schedule.orders.end() ? planned_order->end : std::nullopt;
    if (order == plant.orders.end() || !end || !make_room(plant)) continue;
    if (const auto old = numbers_.find(id); old != numbers_.end()) drop(old->second);
    const std::int64_t number = numbers_[id] = forecasts_.empty() ? 1 : forecasts_.rbegin()->first + 1;
    changes_[number] = forecasts_[number] = {id, terms_of(order->second), schedule.now, *end,
                                             risks_of(plant, estimates, schedule, order->second.spec, *end)};
    --most;
  }
}

void ForecastHistory::follow(const Plant& plant, const OrderState& order) {
  if (order.closed()) arrivals_.erase(drawn(order.spec.id));
  const auto number = numbers_.find(order.spec.id);
  if (number == numbers_.end()) return;
  Forecast& forecast = forecasts_.at(number->second);
  const bool finished = order.status() == OrderStatus::kFinished;
  const std::optional<Moment> end = finished ? order.last_end() : std::nullopt;
  const auto is_unreported_end = [&](const auto& step) { return step.second.skipped && step.second.end == end; };
  if (finished && std::ranges::any_of(order.progress, is_unreported_end)) return drop(number->second);
  // An end from before the forecast is history that is loaded.
  if (order.held || order.cancelled || terms_of(order) != forecast.terms || (end && *end < forecast.made_at - kMinute))
    return drop(number->second);
  const std::optional<Time> slip = end ? std::optional(forecast.slip_until(plant, *end)) : std::nullopt;
  if (std::exchange(forecast.slip, slip) != slip) changes_[number->second] = forecast;
}

void ForecastHistory::drop(std::int64_t number) {
  numbers_.erase(forecasts_.at(number).order);
  forecasts_.erase(number);
  changes_[number] = std::nullopt;
}

bool ForecastHistory::make_room(const Plant& plant) {
  std::vector<std::int64_t> spent;
  std::size_t open = 0;
  std::size_t finished = 0;
  for (auto entry = forecasts_.rbegin(); entry != forecasts_.rend(); ++entry) {
    const Forecast& forecast = entry->second;
    const bool is_open = !forecast.slip && plant.orders.contains(forecast.order);
    open += is_open ? 1 : 0;
    if (!is_open && (!forecast.slip || ++finished > kMostFinished)) spent.push_back(entry->first);
  }
  for (const std::int64_t number : spent) drop(number);
  return open < kMostOpen;
}

}  // namespace batsched

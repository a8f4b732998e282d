#include "scheduler/model/plant.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace batsched {

std::string_view name_of(OrderStatus status) {
  constexpr std::array<std::string_view, 4> kNames{"open", "held", "finished", "cancelled"};
  return kNames[static_cast<std::size_t>(status)];
}

double add_pieces(double some, double more) {
  constexpr double kDigitsKept = 13;
  constexpr double kMostDecimals = 22;  // A greater power of ten is not exact.
  const double sum = some + more;
  if (some == 0 || more == 0 || sum == std::floor(sum)) return sum;
  const double digits = std::ceil(std::log10(std::max(std::abs(some), std::abs(more))));
  const double scale = std::pow(10, std::min(kDigitsKept - digits, kMostDecimals));
  return std::round(sum * scale) / scale + 0.0;  // No negative zero.
}

void share_setups(const std::map<std::string, MachineState>& machines, Machine& machine) {
  if (machine.setups.empty()) return;
  const auto twin =
      std::ranges::find_if(machines, [&](const auto& other) { return other.second.spec.setups == machine.setups; });
  if (twin != machines.end()) machine.setups = twin->second.spec.setups;
}

const Progress& OrderState::progress_of(const Operation& operation) const {
  static const Progress no_news;
  const auto found = progress.find(operation.id);
  return found == progress.end() ? no_news : found->second;
}

double OrderState::factor_of(const Operation& operation, const std::string& machine) const {
  const auto by_machine = factors.find(operation.id);
  if (by_machine == factors.end()) return 1;
  const auto factor = by_machine->second.find(machine);
  return factor == by_machine->second.end() ? 1 : factor->second;
}

OrderStatus OrderState::status() const {
  if (cancelled) return OrderStatus::kCancelled;
  const auto& operations = spec.routing.operations;
  const auto done = [&](const Operation& operation) { return progress_of(operation).phase == Phase::kDone; };
  if (progress.size() >= operations.size() && std::all_of(operations.rbegin(), operations.rend(), done))
    return OrderStatus::kFinished;
  return held ? OrderStatus::kHeld : OrderStatus::kOpen;
}

bool OrderState::has_running_work() const {
  return std::any_of(progress.begin(), progress.end(),
                     [](const auto& entry) { return entry.second.phase == Phase::kRunning; });
}

std::optional<Moment> OrderState::last_end() const {
  std::optional<Moment> last;
  for (const auto& [id, news] : progress) last = std::max(last, news.end);
  return last;
}

bool OrderState::has_begun() const {
  return std::any_of(progress.begin(), progress.end(), [](const auto& entry) { return entry.second.has_begun(); });
}

Moment waiting_since(const OrderState& order) {
  return std::max(
      {order.arrived_at, order.spec.release.value_or(kEpoch), order.spec.due.value_or(kEpoch), order.ages_from});
}

}  // namespace batsched

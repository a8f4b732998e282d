#include "scheduler/model/plant.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace batsched {

std::string_view name_of(OrderStatus status) {
  constexpr std::array<std::string_view, 4> kNames{"open", "held", "finished", "cancelled"};
  return kNames[static_cast<std::size_t>(status)];
}

const Progress& OrderState::progress_of(const Operation& operation) const {
  static const Progress no_news;
  const auto found = progress.find(operation.id);
  return found == progress.end() ? no_news : found->second;
}

OrderStatus OrderState::status() const {
  if (cancelled) return OrderStatus::kCancelled;
  const auto& operations = spec.routing.operations;
  const auto done = [&](const Operation& operation) { return progress_of(operation).phase == Phase::kDone; };
  if (std::all_of(operations.rbegin(), operations.rend(), done)) return OrderStatus::kFinished;
  return held ? OrderStatus::kHeld : OrderStatus::kOpen;
}

bool OrderState::has_running_work() const {
  return std::any_of(progress.begin(), progress.end(),
                     [](const auto& entry) { return entry.second.phase == Phase::kRunning; });
}

std::optional<Time> OrderState::last_end() const {
  std::optional<Time> last;
  for (const auto& [id, news] : progress) last = std::max(last, news.end);
  return last;
}

Time OrderState::time_left(const Operation& operation, Time whole) const {
  const double done = progress_of(operation).pieces_done;
  if (done <= 0) return whole;
  return std::llround(static_cast<double>(whole) * std::max(0.0, 1 - done / spec.quantity));
}

const MachineState* Plant::machine(const std::string& id) const {
  const auto found = machines.find(id);
  return found == machines.end() || found->second.removed ? nullptr : &found->second;
}

}  // namespace batsched

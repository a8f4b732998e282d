#include "scheduler/planning/stood_plans.h"

namespace batsched {

std::optional<StoodPlan> StoodPlans::note(const StructuralChange& upheaval, StoodPlan present) {
  constexpr std::size_t kMostKept = 3;
  if (!std::ranges::includes(upheaval.before, upheaval.now)) {
    // The second is given up, since the first is the one to return to when all is over.
    if (plans_.size() == kMostKept) plans_.erase(plans_.begin() + 1);
    present.interruptions = upheaval.before;
    plans_.push_back(std::move(present));
  }
  for (StoodPlan& plan : plans_) plan.outdated |= !upheaval.placed.empty();
  std::optional<StoodPlan> stood = upheaval.taken_back.empty() ? std::nullopt : take(upheaval);
  if (upheaval.now.empty()) plans_.clear();
  return stood;
}

/// The plan that knew just the present interruptions; or else the last one before those that are taken back.
std::optional<StoodPlan> StoodPlans::take(const StructuralChange& upheaval) {
  const auto same = std::ranges::find(plans_.rbegin(), plans_.rend(), upheaval.now, &StoodPlan::interruptions);
  if (same != plans_.rend()) {
    StoodPlan stood = std::move(*same);
    plans_.erase(std::prev(same.base()), plans_.end());
    return stood;
  }
  const auto earlier = std::find_if(plans_.rbegin(), plans_.rend(), [&](const StoodPlan& plan) {
    return std::ranges::none_of(upheaval.taken_back, [&](const auto& one) { return plan.interruptions.contains(one); });
  });
  if (earlier == plans_.rend()) return std::nullopt;
  StoodPlan stood = *earlier;
  stood.outdated = true;
  return stood;
}

bool floor_has_kept_to(const Schedule& schedule, const Plant& plant) {
  std::set<std::string_view> with_work_waiting;
  for (const Row& row : schedule.rows) {
    const auto order = plant.orders.find(row.order);
    if (order == plant.orders.end() || order->second.held) continue;
    const Progress& progress = order->second.progress_of({.id = row.operation});
    if (progress.phase == Phase::kQueued) {
      with_work_waiting.insert(row.machine);
    } else if (row.state == RowState::kPlanned &&
               (progress.machine != row.machine || with_work_waiting.contains(row.machine))) {
      return false;
    }
  }
  return true;
}

}  // namespace batsched

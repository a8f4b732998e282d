#include "scheduler/planning/draft.h"

#include "scheduler/model/rows_by_key.h"
#include "scheduler/planning/patch.h"

namespace batsched {
namespace {

/// The reports since a draft was begun may have spoilt its gain, or pulled more work into the freeze.
bool may_follow(const Schedule& present, const Schedule& next, const Policy& policy) {
  if (next.weighted_tardiness > present.weighted_tardiness || next.unscheduled != present.unscheduled) return false;
  const RowsByKey rows(next);
  for (const Row& old : present.rows) {
    if (old.start >= next.now + policy.freeze) break;
    if (old.state == RowState::kRunning || std::abs(next.now - old.placed_at) < policy.settle) continue;
    const Row* row = rows.find(operation_key(old.order, old.operation));
    if (row == nullptr || row->machine != old.machine || row->start != old.start || row->holds != old.holds)
      return false;
  }
  return true;
}

}  // namespace

void Draft::work_out() {
  try {
    gains = planner.consider_best_bat(plant, now);
  } catch (const InfeasiblePlan& error) {
    fault = error.what();
  }
  plant = {};
}

Draft Planner::draft(const Plant& plant, Moment now) {
  reported_since_draft_.emplace();
  anchored_ = nullptr;
  return {plant, *this, now};
}

Planner::Adoption Planner::adopt(const Plant& plant, Moment now, Draft& draft) {
  const std::optional<std::set<std::string>> reported = std::exchange(reported_since_draft_, std::nullopt);
  if (!reported || !set_aside_.empty() || job_.keyed == nullptr) return Adoption::kTooLate;
  Planner& drafted = draft.planner;
  if (draft.gains && reported->empty()) {
    take(std::move(*drafted.schedule_), std::move(drafted.moved_rows_), "search", false);
  } else if (draft.gains) {
    std::optional<Patch> patched =
        patch(plant, now, *drafted.schedule_, policy_, drafted.lead_ends_, *reported, spare_->take());
    if (!patched || !may_follow(*schedule_, patched->schedule, policy_)) return Adoption::kTooLate;
    MovedRows moved = inherit(plant, *schedule_, patched->schedule);
    take(std::move(patched->schedule), std::move(moved), "search", true);
  }
  if (draft.gains) lead_ends_ = drafted.lead_ends_;
  // A whole repair since may have given the search a newer problem.
  if (draft.gains || reported->empty() || draft.now > job_.keyed->now) job_ = drafted.job_;
  anchored_ = nullptr;
  return draft.gains ? Adoption::kRevised : Adoption::kNoGain;
}

}  // namespace batsched

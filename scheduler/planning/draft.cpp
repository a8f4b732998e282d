#include "scheduler/planning/draft.h"

#include "scheduler/model/rows_by_key.h"
#include "scheduler/planning/patch.h"

namespace batsched {
namespace {

/// The news since a search's draft was begun may have spoilt its gain, or pulled more work into the freeze.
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
    if (!is_search()) planner.repair(plant, now, cause);
    is_revised = !is_search() || planner.consider_best_bat(plant, now);
  } catch (const InfeasiblePlan& error) {
    fault = error.what();
  }
  plant = {};
}

Draft Planner::draft(const Plant& plant, Moment now, std::string cause) {
  news_since_draft_.emplace();
  anchored_ = nullptr;
  return {plant, *this, now, std::move(cause)};
}

Planner::Adoption Planner::adopt(const Plant& plant, Moment now, Draft& draft) {
  const std::optional<News> news = std::exchange(news_since_draft_, std::nullopt);
  if (!news || job_.keyed == nullptr) return Adoption::kTooLate;
  Planner& drafted = draft.planner;
  std::optional<Patch> patched;
  if (draft.is_revised && !news->empty()) {
    patched = patch(plant, now, *drafted.schedule_, policy_, drafted.lead_ends_, *news, spare_->take());
    if (!patched || (draft.is_search() && !may_follow(*schedule_, patched->schedule, policy_)))
      return Adoption::kTooLate;
    patched->moved = inherit(plant, *schedule_, patched->schedule);
  }
  if (draft.fault.empty()) job_ = drafted.job_;
  anchored_ = nullptr;
  if (!draft.is_revised) return Adoption::kNoGain;
  lead_ends_ = drafted.lead_ends_;
  repair_due_ = kEndOfTime;
  placed_last_.clear();
  std::string cause = drafted.schedule_->cause;
  patched ? take(std::move(*patched), *news, now, std::move(cause))
          : take(std::move(*drafted.schedule_), std::move(drafted.moved_rows_), std::move(cause));
  return Adoption::kRevised;
}

}  // namespace batsched

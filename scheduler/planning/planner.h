#pragma once

#include <memory>
#include <string>

#include "scheduler/compile/checked_schedule.h"
#include "scheduler/explain/moved_rows.h"
#include "scheduler/planning/carried_plan.h"
#include "scheduler/planning/plan_history.h"
#include "scheduler/planning/search_job.h"
#include "scheduler/planning/spare_rows.h"

// Keeps the one current schedule, and decides when it changes.
//
// There are two ways to a new revision. `repair` follows news at once: it carries the schedule to the present, or an
// earlier plan that the history recalls. `consider` takes what a search has found, if that gains enough. Both end
// alike: the plan passes the feasibility check, becomes the schedule, and is *anchored*. To anchor a plan is to freeze
// its first rows and put a price on moving the others, which makes the problem for the next search.
//
// A large schedule has a quicker form of each: see patch.h for news, and draft.h for all that can wait a moment.
//
// One thread owns a Planner, and a copy is cheap. Searches run elsewhere, through SearchJob.
namespace batsched {

struct Draft;

/// The end that an order was quoted. It binds the search until the next order is placed.
struct Promise {
  std::string order;
  Moment end;
  std::int64_t news = -1;  ///< See HistoryMark: when it was quoted. It is not stored.
};

/// What a Planner needs beside its schedule, to go on after a restart as if there had been none.
struct PlanMemory {
  std::vector<KeptPlan> before_interruptions;
  std::optional<Promise> promise;
};

class Planner {
 public:
  /// It may go on from a stored schedule, which is that of this plant.
  explicit Planner(Policy policy, Schedule schedule = {}, const Plant& plant = {}, PlanMemory memory = {});

  PlanMemory memory() const { return {history_.to_store(), promise_}; }
  const Schedule& schedule() const { return *schedule_; }
  std::shared_ptr<const Schedule> shared_schedule() const { return schedule_; }
  void set_policy(const Policy& policy) { policy_ = policy; }

  /// Notes the last event that the schedule reflects.
  void reflect(std::int64_t seq);

  /// For the next repair. An undo gets back the plan that stood, and what was previewed gets the plan that was shown.
  void tell(RepairHints hints) { hints_ = std::move(hints); }
  /// How the last revision differs from the one before.
  const MovedRows& moved_rows() const { return moved_rows_; }

  /// Makes a new revision that fits the plant as it is now, and moves as little as it can.
  /// If an interruption is taken back, it goes back to the plan that stood; an order that was quoted gets its quote's.
  void repair(const Plant& plant, Moment now, std::string cause);

  /// As `repair`, but it never throws InfeasiblePlan. It plans afresh, or else leaves the orders unscheduled that fail
  /// the check; at worst the schedule stays as it was. It gives what is wrong, if the schedule is not whole for that.
  std::string repair_what_can_be(const Plant& plant, Moment now, const std::string& cause);

  /// What `repair` would begin from, for a caller that wants no revision yet.
  std::pair<Snapshot, Plan> first_plan(const Plant& plant, Moment now) const;

  /// A search from where the last `repair` or `consider` left off. One of them must have run.
  SearchJob search_job() const { return job_; }

  enum class Events { kPerhaps, kNone };
  /// Carries the plans that were found to the present, and makes them a new revision if they gain enough. If the plant
  /// has seen no event `since` the last repair, and that was a moment ago, that repair's present serves again.
  bool consider(const Plant& plant, Moment now, FoundPlans found, Events since = Events::kPerhaps) {
    return keep_bats(std::move(found)) && consider_best_bat(plant, now, since);
  }
  /// The two halves of `consider`. The first tells whether the second is worth it.
  bool keep_bats(FoundPlans found);
  bool consider_best_bat(const Plant& plant, Moment now, Events since = Events::kPerhaps);

  bool is_large() const;
  /// For another thread: a `repair` with no news, or `consider_best_bat` if there is no cause. Only the last draft can
  /// be adopted.
  Draft draft(const Plant& plant, Moment now, std::string cause = "");
  enum class Adoption { kNoGain, kRevised, kTooLate };
  /// For a draft that has been worked out.
  Adoption adopt(const Plant& plant, Moment now, Draft& draft);

  /// Events have changed the plant, and it has been repaired for them.
  void note_news() { history_.note_news(); }
  /// The search that the last news called for has ended.
  void note_searched() { searched_ = true; }
  bool is_searched() const { return searched_; }
  bool had_structural_change() const { return had_structural_change_; }
  /// The schedule that the last repair has given back whole; null if it has not.
  const Schedule* given_back() const { return given_back_.get(); }

  PlanHistory& history() { return history_; }
  /// Whether the order has the plan of its quote, with no news since.
  bool is_as_quoted(const std::string& order) const {
    return promise_ && promise_->order == order && promise_->news == history_.mark().news;
  }

  /// Whether the last revision is a patch, which a whole repair is to follow.
  bool is_patched() const { return repair_due_ != kEndOfTime; }
  /// kLongAgo if the last whole repair had no lead.
  Moment lead_ends() const { return lead_ends_; }
  /// When a repair is next due with no news: after a patch, or since time has passed. kEndOfTime if none is.
  Moment next_slide(const Plant& plant) const;
  /// When the estimate of a machine's or resource's return runs out; kEndOfTime if there is none ahead.
  Moment next_expiry(const Plant& plant) const;

 private:
  /// The plans that the news calls back; nothing if a patch has dealt with it.
  std::optional<RecalledPlans> patch_or_recall(const Plant& plant, Moment now, const std::string& cause);
  RecalledPlans recall(const Plant& plant, Moment now);
  CarriedPlan carry(const Plant& plant, Moment now, const Schedule& basis, bool after_restart = false) const;
  void revise(const Plant& plant, Moment now, std::string cause, const RecalledPlans& recalled);
  bool replace_afresh(const Plant& plant, Moment now, const std::string& cause);
  bool is_no_worse(const Plan& plan, const Plan& other) const;
  void take_quoted_plan(CarriedPlan& carried, const KeptPlan& quote, const std::string& order);
  void anchor(CarriedPlan carried);
  bool gains_enough(const CarriedPlan& candidate) const;
  /// `moved` counts against `basis`.
  void publish(const Plant& plant, CarriedPlan& carried, std::string cause, const Schedule& basis);
  void take(Schedule next, MovedRows moved, std::string cause);
  void take(Patch patched, const News& news, Moment now, std::string cause);
  /// From then on a whole repair begins a new lead, so that the old one does not run out meanwhile.
  Moment lead_renewal() const;

  Policy policy_;
  std::shared_ptr<SpareRows> spare_ = std::make_shared<SpareRows>();

  // The present revision. Each new one sets these five, and the `anchor` after it the next two.
  std::shared_ptr<Schedule> schedule_;  ///< Not changed once it is shared.
  MovedRows moved_rows_;
  Moment lead_ends_ = kLongAgo;
  Moment repair_due_ = kEndOfTime;               ///< If it is a patch: when the whole repair is to follow.
  std::set<std::string> placed_last_;            ///< The orders that patches have left to that repair.
  std::shared_ptr<const CarriedPlan> anchored_;  ///< `schedule_` as the search sees it. Its rows are not read.
  SearchJob job_;                                ///< The problem of `anchored_`, and the bats of the last search.

  // What the last repair has found.
  SetAside set_aside_;  ///< Orders that fail the check.
  std::shared_ptr<const Schedule> given_back_;
  bool had_structural_change_ = false;
  bool searched_ = false;  ///< Since the last structural change.

  // What the next repair goes by.
  ChangeDetector detector_;
  RepairHints hints_;
  PlanHistory history_;
  std::optional<Promise> promise_;

  std::optional<News> news_since_draft_;  ///< Nothing after a whole repair.
};

}  // namespace batsched

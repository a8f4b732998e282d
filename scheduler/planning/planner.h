#pragma once

#include <memory>
#include <string>

#include "scheduler/compile/checked_schedule.h"
#include "scheduler/explain/moved_rows.h"
#include "scheduler/planning/carried_plan.h"
#include "scheduler/planning/kept_quotes.h"
#include "scheduler/planning/plans_before_deeds.h"
#include "scheduler/planning/search_job.h"
#include "scheduler/planning/stood_plans.h"

namespace batsched {

/// What a repair cannot tell from the plant.
struct RepairHints {
  std::vector<std::string> undoable;  ///< Undoable events,
  std::vector<std::string> undone;    ///< and those that are taken back.
  std::uint64_t confirmed = 0;        ///< The key of the preview that the events would have had.
};

/// The plan that a what-if has shown.
struct Preview {
  std::uint64_t key = 0;
  std::shared_ptr<const Schedule> schedule;
  std::int64_t upheavals = 0;  ///< The Planner's count when it was asked.
};

/// Keeps the one current schedule, and decides when it changes. Every revision passes the feasibility check.
/// One thread owns a Planner; searches run elsewhere, through SearchJob.
class Planner {
 public:
  explicit Planner(Policy policy, Schedule schedule = {});
  /// Goes on from a stored schedule, which is that of this plant.
  Planner(Policy policy, Schedule schedule, const Plant& plant, PlanMemory memory);

  PlanMemory memory() const { return {stood_.all(), promise_}; }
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
  /// Carries the findings to the present, and makes them a new revision if they gain enough. If the plant has
  /// seen no event `since` the last repair, and that was a moment ago, that repair's present serves again.
  bool consider(const Plant& plant, Moment now, FoundPlans findings, Events since = Events::kPerhaps);

  /// Events have changed the plant, and it has been repaired for them.
  void note_news() { ++news_; }
  /// The search that the last news called for has ended.
  void note_searched() { searched_ = true; }
  bool is_searched() const { return searched_; }
  /// The schedule that the last repair has given back whole; null if it has not.
  const Schedule* given_back() const { return given_back_.get(); }

  /// A quote that is begun now. Its other fields are the caller's to fill.
  KeptQuote blank_quote() const { return {.news = news_, .upheavals = upheavals_}; }
  /// It does nothing if there has been an upheaval since the quote was begun.
  void keep(KeptQuote quote);
  Preview blank_preview() const { return {.upheavals = upheavals_}; }
  /// Only the last one is kept, and only until an upheaval.
  void keep(Preview preview) { preview_ = std::move(preview); }
  void keep_only_quotes_like(const Order& order) { quotes_.keep_only_those_like(order); }
  /// Whether the order has the plan of its quote, with no news since.
  bool is_as_quoted(const std::string& order) const {
    return promise_ && promise_->order == order && promised_at_news_ == news_;
  }

  /// When time alone next calls for a repair; kEndOfTime if it does not.
  Moment next_slide(const Plant& plant) const;
  /// When the estimate of a machine's or resource's return runs out; kEndOfTime if there is none ahead.
  Moment next_expiry(const Plant& plant) const;

 private:
  /// Earlier plans that a piece of news calls back.
  struct Recall {
    std::optional<StoodPlan> stood;
    std::shared_ptr<const KeptQuote> quote;
    std::string quoted_order;
    std::shared_ptr<const Schedule> previewed;
  };

  Recall recall(const Plant& plant, Moment now);
  void recall_upheaval(const Plant& plant, Moment now, Recall& recall);
  void revise(const Plant& plant, Moment now, std::string cause, const Recall& recall);
  bool replace_afresh(const Plant& plant, Moment now, const std::string& cause);
  bool is_no_worse(const Plan& plan, const Plan& other) const;
  void take_quoted_plan(CarriedPlan& carried, const KeptQuote& quote, const std::string& order);
  void anchor(CarriedPlan carried);
  bool gains_enough(const CarriedPlan& candidate) const;
  /// `moved` counts against `basis`.
  void publish(const Plant& plant, CarriedPlan& carried, std::string cause, const Schedule& basis);

  Policy policy_;
  std::shared_ptr<Schedule> schedule_;  ///< Not changed once it is shared.
  SearchJob job_;
  std::shared_ptr<const CarriedPlan> anchored_;  ///< That of `job_`. Its rows are not read.
  SetAside set_aside_;

  ChangeDetector watch_;
  std::int64_t upheavals_ = 0;
  std::int64_t era_ = 0;  ///< The last upheaval that has not been undone.
  std::int64_t news_ = 0;
  RepairHints hints_;
  PlansBeforeUndoRecords before_undo_records_;
  Preview preview_;
  MovedRows moved_rows_;
  StoodPlans stood_;
  std::shared_ptr<const Schedule> given_back_;
  bool searched_ = false;
  KeptQuotes quotes_;
  std::optional<Promise> promise_;
  std::int64_t promised_at_news_ = -1;
};

}  // namespace batsched

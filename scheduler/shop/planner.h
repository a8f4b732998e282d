#pragma once

#include <memory>
#include <string>

#include "scheduler/shop/drafting.h"
#include "scheduler/shop/search_job.h"

// Two words say how firmly a row stands.
//
// A row is *settled* once it has kept its machine and turn for `Policy::settle`. Moving it has a price.
// A row is *frozen* if it is being set up, or is settled and starts within `Policy::freeze`; so is all that it waits
// for. No search moves it, and a repair only where it must. A rush order, a new pin or an overdue workpiece ends the
// freeze early on the machines that it concerns.
namespace batsched {

/// Keeps the one current schedule, and decides when it changes. Every revision passes the feasibility check.
/// One thread owns a Planner; searches run elsewhere, through SearchJob.
class Planner {
 public:
  explicit Planner(Policy policy, Schedule schedule = {});

  const Schedule& schedule() const { return *schedule_; }
  std::shared_ptr<const Schedule> shared_schedule() const { return schedule_; }
  void set_policy(const Policy& policy) { policy_ = policy; }

  /// Notes the last event that the schedule reflects.
  void reflect(std::int64_t seq);

  /// Makes a new revision that fits the plant as it is now, and moves as little as it can.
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
  bool consider(const Plant& plant, Moment now, Findings findings, Events since = Events::kPerhaps);

  /// When time alone next calls for a repair; kEndOfTime if it does not.
  Moment next_slide(const Plant& plant) const;
  /// When the estimate of a machine's or resource's return runs out; kEndOfTime if there is none ahead.
  Moment next_expiry(const Plant& plant) const;

 private:
  /// The present, and the current schedule carried to it.
  struct Standing {
    Snapshot snapshot;
    Plan plan;
    std::vector<const Row*> rows;   ///< By task: its row in the current schedule, if any.
    std::vector<Time> freeze_ends;  ///< By machine: from now, the start from which the freeze does not hold there.
  };

  void revise(const Plant& plant, Moment now, std::string cause);
  bool replace_afresh(const Plant& plant, Moment now, const std::string& cause);
  Standing stand(const Plant& plant, Moment now) const;
  void find_rows(Standing& standing) const;
  std::vector<Hint> hints(const Standing& standing) const;
  bool is_in_freeze(const Standing& standing, int task, int machine, Time start) const;
  bool has_settled(const Standing& standing, int task, int machine) const;
  void anchor(Standing standing);
  bool gains_enough(const Plan& candidate) const;
  void publish(const Plant& plant, const Snapshot& snapshot, const Plan& plan, std::string cause);

  Policy policy_;
  std::shared_ptr<Schedule> schedule_;  ///< Not changed once it is shared.
  SearchJob job_;
  std::shared_ptr<const Snapshot> anchored_;  ///< That of `job_`.
  SetAside set_aside_;
};

/// Sets `moved`, and lets the rows that kept their machine and turn keep their age.
void inherit(const Plant& plant, const Schedule& old, Schedule& next);

}  // namespace batsched

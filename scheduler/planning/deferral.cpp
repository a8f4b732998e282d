#include "scheduler/planning/deferral.h"

#include <numeric>

#include "scheduler/model/limits.h"
#include "scheduler/timing/backward.h"

namespace batsched {
namespace {

/// Leaves room within the planning horizon for the work itself.
constexpr Time kLatestDeferral = limits::kHorizon / 4;

Time total_of(const std::vector<Time>& starts) { return std::accumulate(starts.begin(), starts.end(), Time{0}); }

}  // namespace

Deferral::Deferral(const Snapshot& snapshot, Time early) : early_(early) {
  if (early == 0) return;
  const Problem& problem = snapshot.keyed->problem;
  for (const Task& task : problem.tasks) own_releases_.push_back(task.release);
  for (const Job& job : problem.jobs) {
    const OrderState& order = *snapshot.sources[job.first].order;
    bool waits = order.spec.due && !order.spec.rush && !order.has_begun();
    Time start = std::min(job.due - early, kLatestDeferral);
    if (waits) reach_ = std::max(reach_, start);
    for (int task = job.first; task < job.last; ++task) {
      waits &= problem.tasks[task].pinned_start == kNever;
      start -= job.parallel ? 0 : shortest_stay(problem.tasks[task]);
    }
    ideal_starts_.push_back(waits ? std::max<Time>(0, start) : 0);
  }
}

Plan Deferral::carry(Problem& problem, std::vector<Position> positions, const Carry& carry_positions) {
  constexpr int kMostStepsBack = 6;
  if (reach_ == 0) return carry_positions(positions);
  for (int task = 0; task < problem.size(); ++task) {
    Time& hinted = ideal_starts_[problem.tasks[task].job];
    if (positions[task].frozen) hinted = std::clamp<Time>(positions[task].start, 0, hinted);
  }
  Outcome best = carry_in_place(problem, positions, carry_positions);
  CostTerms terms = Timetable(problem, best.plan).terms();
  for (int step = 0; step < kMostStepsBack; ++step) {
    std::vector<Time> too_soon(problem.jobs.size());
    std::ranges::transform(ideal_starts_, best.starts, too_soon.begin(), std::minus());
    const Time worst = std::ranges::max(too_soon);
    if (worst <= std::max(early_, kHour)) break;
    std::vector<Position> later = positions;
    for (int task = 0; task < problem.size(); ++task) {
      if (2 * too_soon[problem.tasks[task].job] > worst && !later[task].frozen) later[task] = {};
    }
    Outcome tried = carry_in_place(problem, later, carry_positions);
    const CostTerms its = Timetable(problem, tried.plan).terms();
    if (its.pin_delay > terms.pin_delay || its.tardiness > terms.tardiness ||
        2 * (total_of(tried.starts) - total_of(best.starts)) < worst)
      break;
    best = std::move(tried);
    terms = its;
    positions = std::move(later);
  }
  release_at(problem, best.starts);
  return std::move(best.plan);
}

void Deferral::defer(Problem& problem, Plan& plan) const {
  if (reach_ > 0) find_starts(problem, plan);
}

/// While they are carried, orders that have a place wait for that, and new ones for their ideal start.
Deferral::Outcome Deferral::carry_in_place(Problem& problem, const std::vector<Position>& positions,
                                           const Carry& carry_positions) const {
  std::vector<Time> starts = ideal_starts_;
  for (int task = 0; task < problem.size(); ++task) {
    Time& start = starts[problem.tasks[task].job];
    start = std::min(start, positions[task].start);
  }
  release_at(problem, starts);
  Plan plan = carry_positions(positions);
  starts = find_starts(problem, plan);
  return {std::move(plan), std::move(starts)};
}

std::vector<Time> Deferral::find_starts(Problem& problem, Plan& plan) const {
  constexpr int kMostCorrections = 6;
  const int jobs = static_cast<int>(problem.jobs.size());
  const Timetable bookings(problem, plan);
  const std::vector<Time> at_once(jobs);
  release_at(problem, at_once);
  const Timetable soonest(problem, plan);
  std::vector<Time> aims(jobs);
  for (int job = 0; job < jobs; ++job) {
    const Time due = problem.jobs[job].due;
    aims[job] = due == kNever ? soonest.job_end(job) + early_
                              : std::max(soonest.job_end(job), std::min(due - early_, kLatestDeferral));
  }
  std::vector<Time> deadlines = aims;
  std::vector<Time> safe_starts = at_once;
  for (int correction = 0; correction <= kMostCorrections; ++correction) {
    std::vector<Time> starts = latest_starts(problem, plan, bookings, deadlines);
    for (int job = 0; job < jobs; ++job) {
      // An order that is late even so must be free to go anywhere.
      const bool late = soonest.job_end(job) > problem.jobs[job].due;
      starts[job] = late ? 0 : std::clamp<Time>(starts[job], 0, ideal_starts_[job]);
    }
    release_at(problem, starts);
    const Timetable deferred(problem, plan);
    bool safe = deferred.pin_delay() <= soonest.pin_delay();
    bool near = true;
    for (int job = 0; job < jobs; ++job) {
      const Time end = deferred.job_end(job);
      safe &= end <= std::max(problem.jobs[job].due, soonest.job_end(job));
      near &= end <= aims[job] + early_ / 2;
      deadlines[job] -= std::max<Time>(0, end - aims[job]) << correction;
    }
    if (safe) safe_starts = std::move(starts);
    if (safe && near) break;
  }
  release_at(problem, safe_starts);
  settle(problem, plan, Timetable(problem, plan));
  return safe_starts;
}

void Deferral::release_at(Problem& problem, const std::vector<Time>& starts) const {
  for (int task = 0; task < problem.size(); ++task)
    problem.tasks[task].release = std::max(own_releases_[task], starts[problem.tasks[task].job]);
}

}  // namespace batsched

#include "scheduler/planning/planner.h"

#include <fmt/format.h>

#include "scheduler/planning/patch.h"
#include "scheduler/timing/moves.h"
#include "scheduler/timing/timetable.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {
namespace {

/// How far a restart has made the plan slide. A setup that kept its old time would be squeezed between its setter's
/// other work, and lose the setter for the sake of a few seconds. After a long stop, not all work slides alike.
Time lag_of(const Schedule& schedule, Moment now, const Policy& policy) {
  Time lag = 0;
  for (const Row& row : schedule.rows) {
    if (row.state == RowState::kPlanned) lag = std::max(lag, now - row.setup_start);
  }
  return lag <= 2 * policy.slide ? lag : 0;
}

/// Within the freeze, what the old plan promised the floor still holds, and goes before what the interim one did.
bool is_brief(const KeptPlan& before, Moment now, const Policy& policy) {
  return std::abs(now - before.at) <= std::max(policy.freeze, kMinute);
}

/// Whether all work that has begun since was next on its machine in that schedule.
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

}  // namespace

Planner::Planner(Policy policy, Schedule schedule, const Plant& plant, PlanMemory memory)
    : policy_(policy),
      schedule_(std::make_shared<Schedule>(std::move(schedule))),
      history_(std::move(memory.before_interruptions)),
      promise_(std::move(memory.promise)) {
  detector_.look(plant);
}

void Planner::reflect(std::int64_t seq) {
  if (seq == schedule_->last_seq) return;
  if (schedule_.use_count() > 1) schedule_ = std::make_shared<Schedule>(*schedule_);
  schedule_->last_seq = seq;
}

void Planner::repair(const Plant& plant, Moment now, std::string cause) {
  if (const auto recalled = patch_or_recall(plant, now, cause)) revise(plant, now, std::move(cause), *recalled);
}

std::string Planner::repair_what_can_be(const Plant& plant, Moment now, const std::string& cause) {
  constexpr int kTriesWithSomeOrders = 3;
  std::string fault;
  const std::optional<RecalledPlans> recalled = patch_or_recall(plant, now, cause);
  if (!recalled) return "";
  for (int tries = 0; tries <= kTriesWithSomeOrders + 1; ++tries) {
    try {
      revise(plant, now, cause, tries == 0 ? *recalled : RecalledPlans());
      return tries == 0 ? "" : fmt::format("{}; orders left unscheduled for it: {}", fault, set_aside_.size());
    } catch (const InfeasiblePlan& error) {
      if (tries == 0) fault = error.what();
      const std::string reason = fmt::format("a defect in batsched keeps it from being planned ({})", error.what());
      for (const auto& [id, order] : plant.orders) {
        if (tries == kTriesWithSomeOrders || error.orders.contains(id)) set_aside_.emplace(id, reason);
      }
    }
    if (tries == 0 && replace_afresh(plant, now, cause)) return "";
  }
  job_ = {};
  return fault + "; the schedule is out of date";
}

bool Planner::replace_afresh(const Plant& plant, Moment now, const std::string& cause) {
  try {
    Planner fresh(policy_, {.revision = schedule_->revision, .last_seq = schedule_->last_seq}, plant);
    fresh.repair(plant, now, cause + ", planned afresh");
    *this = std::move(fresh);
    return true;
  } catch (const InfeasiblePlan&) {
    return false;
  }
}

std::optional<RecalledPlans> Planner::patch_or_recall(const Plant& plant, Moment now, const std::string& cause) {
  const News news = std::move(hints_.news);
  const bool was_whole = std::exchange(set_aside_, {}).empty() && job_.keyed != nullptr;
  RecalledPlans recalled = recall(plant, now);
  // A report that brings a machine back does not name it.
  const bool is_known = was_whole && !news.empty() && !(news.only_reports && had_structural_change_);
  if (!is_large() || !is_known || recalled.before || recalled.quote || recalled.preview) return recalled;
  std::optional<Patch> patched = patch(plant, now, *schedule_, policy_, lead_ends_, news, spare_->take());
  if (!patched) return recalled;
  if (news_since_draft_) news_since_draft_->add(news);
  take(std::move(*patched), news, now, cause);
  return std::nullopt;
}

Moment Planner::lead_renewal() const { return lead_ends_ - lead_for(*schedule_, policy_) / 4; }

bool Planner::is_large() const { return lead_for(*schedule_, policy_) > 0; }

/// The lead is kept until it is to be renewed, so that only the rows change that must. None may make a pin be missed.
CarriedPlan Planner::carry(const Plant& plant, Moment now, const Schedule& basis, bool after_restart) const {
  const auto with_lead = [&](Time lead) {
    return CarriedPlan(plant, now, basis, policy_, {.set_aside = set_aside_, .lead = lead, .placed_last = placed_last_},
                       after_restart ? lag_of(basis, now + lead, policy_) : 0);
  };
  const Time usual = lead_for(*schedule_, policy_);
  CarriedPlan carried = with_lead(now < lead_renewal() ? std::min(usual, lead_ends_ - now) : usual);
  if (usual == 0 || carried.missed_pins() == 0) return carried;
  CarriedPlan at_once = with_lead(0);
  return std::move(at_once.missed_pins() < carried.missed_pins() ? at_once : carried);
}

RecalledPlans Planner::recall(const Plant& plant, Moment now) {
  const StructuralChange change = detector_.look(plant);
  const KeptPlan present{.schedule = schedule_, .bats = job_.bats, .at = now, .searched = searched_};
  had_structural_change_ = change.any();
  if (change.any()) searched_ = false;
  if (!change.placed.empty()) promise_.reset();
  RecalledPlans recalled = history_.recall(change, std::exchange(hints_, {}), present);
  if (recalled.before && !is_brief(*recalled.before, now, policy_) &&
      !floor_has_kept_to(*recalled.before->schedule, plant))
    recalled.before.reset();
  return recalled;
}

void Planner::revise(const Plant& plant, Moment now, std::string cause, const RecalledPlans& recalled) {
  anchored_ = nullptr;
  given_back_ = nullptr;
  spare_->take();  // The memory is needed now.
  std::shared_ptr<const Schedule> basis = schedule_;
  const std::optional<KeptPlan>& before = recalled.before;
  if (before && is_brief(*before, now, policy_) && !before->outdated) {
    given_back_ = basis = before->schedule;
    job_.bats = before->bats;
    searched_ = before->searched;
  }
  const bool after_restart = std::exchange(job_.keyed, nullptr) == nullptr;
  CarriedPlan carried = carry(plant, now, *basis, after_restart);
  if (before && !given_back_) {
    CarriedPlan old = carried.with_unfrozen(carried.positions_from(*before->schedule));
    if (is_no_worse(old.plan, carried.plan)) {
      carried = std::move(old);
      basis = before->schedule;
    }
  }
  if (recalled.quote) take_quoted_plan(carried, *recalled.quote, recalled.quoted_order);
  if (recalled.preview) {
    CarriedPlan shown = carried.with_unfrozen(carried.positions_from(*recalled.preview->schedule));
    if (is_no_worse(shown.plan, carried.plan)) carried = std::move(shown);
  }
  publish(plant, carried, std::move(cause), *basis);
  anchor(std::move(carried));
}

bool Planner::is_no_worse(const Plan& plan, const Plan& other) const {
  const auto least = static_cast<double>(policy_.min_gain);
  return plan.cost.pin_delay <= other.cost.pin_delay && plan.cost.penalty <= other.cost.penalty + least &&
         (plan.cost.penalty < other.cost.penalty || plan.cost.makespan <= other.cost.makespan + least);
}

void Planner::take_quoted_plan(CarriedPlan& carried, const KeptPlan& quote, const std::string& order) {
  const auto& [asked, end] = std::get<KeptPlan::Quoted>(quote.reason);
  const int job = carried.job_of(order);
  if (job == kNone) return;
  std::vector<std::uint64_t> keys = carried.keyed().task_keys;
  for (int task = carried.problem().jobs[job].first; task < carried.problem().jobs[job].last; ++task)
    keys[task] = operation_key(asked->id, carried.snapshot.sources[task].operation->id);
  // Rows that have frozen in the few minutes since would break the quote.
  const Time age = carried.keyed().now - quote.at;
  CarriedPlan quoted = carried.with_unfrozen(positions_from(carried.keyed(), quote.bats->front(), carried.plan, keys),
                                             age > 0 && 3 * age <= policy_.freeze ? age : 0);
  if (quoted.plan.cost.pin_delay <= carried.plan.cost.pin_delay &&
      (quote.mark.news == history_.mark().news || quoted.end_of(job) < carried.end_of(job) ||
       is_no_worse(quoted.plan, carried.plan)))
    carried = std::move(quoted);
  promise_ = {order, end, quote.mark.news};
}

std::pair<Snapshot, Plan> Planner::first_plan(const Plant& plant, Moment now) const {
  CarriedPlan carried = carry(plant, now, *schedule_);
  return {std::move(carried.snapshot), std::move(carried.plan)};
}

bool Planner::keep_bats(FoundPlans found) {
  if (found.bats.empty()) return false;
  job_.bats = std::make_shared<const std::vector<KeyedPlan>>(std::move(found.bats));
  return found.improved;
}

bool Planner::consider_best_bat(const Plant& plant, Moment now, Events since) {
  if (!job_.bats) return false;
  spare_->take();
  if (since == Events::kPerhaps || !anchored_ || std::abs(now - job_.keyed->now) > kSecond) {
    anchored_ = nullptr;
    job_.keyed = nullptr;  // So that two problems are not held at once.
    anchor(carry(plant, now, *schedule_));
  }
  CarriedPlan candidate = anchored_->with(positions_from(*job_.keyed, job_.bats->front(), job_.carried));
  if (!gains_enough(candidate)) return false;
  publish(plant, candidate, "search", *schedule_);
  anchor(std::move(candidate));
  return true;
}

void Planner::anchor(CarriedPlan carried) {
  anchored_ = nullptr;
  job_.keyed = nullptr;
  carried.own_problem();
  // The search may not end a quoted order later than its quote, or than the floor has made it since.
  if (const int job = promise_ ? carried.job_of(promise_->order) : kNone; job != kNone) {
    constexpr double kPromiseInWeights = 100;
    Job& promised = carried.problem().jobs[job];
    promised.promise = std::max(promise_->end - carried.keyed().now, carried.end_of(job));
    promised.promise_price = kPromiseInWeights * Scale(carried.problem()).weight;
  }
  carried.anchor();
  job_.keyed = carried.snapshot.keyed;
  job_.carried = carried.plan;
  anchored_ = std::make_shared<const CarriedPlan>(std::move(carried));
}

bool Planner::gains_enough(const CarriedPlan& candidate) const {
  const Cost& old = job_.carried.cost;
  const Cost& now = candidate.plan.cost;
  if (now >= old || now.makespan > std::max(old.makespan, static_cast<double>(candidate.snapshot.horizon)))
    return false;
  const Problem& problem = candidate.keyed().problem;
  if (const int job = promise_ ? candidate.job_of(promise_->order) : kNone;
      job != kNone && candidate.end_of(job) > problem.jobs[job].promise)
    return false;
  const auto least = static_cast<double>(policy_.min_gain);
  return now.pin_delay < old.pin_delay || old.penalty - now.penalty >= least || old.makespan - now.makespan >= least ||
         settled_moves(problem, candidate.plan, Timetable(problem, candidate.plan)) == 0;
}

void Planner::publish(const Plant& plant, CarriedPlan& carried, std::string cause, const Schedule& basis) {
  Schedule next = checked_schedule(plant, carried.snapshot, carried.plan);
  MovedRows moved = inherit(plant, *schedule_, next);
  if (&basis != schedule_.get()) inherit(plant, basis, next);  // What goes back to its place gets its age back.
  lead_ends_ = carried.snapshot.lead > 0 ? next.now + carried.snapshot.lead : kLongAgo;
  take(std::move(next), std::move(moved), std::move(cause));
  news_since_draft_.reset();
  carried.find_rows(*schedule_);
}

void Planner::take(Schedule next, MovedRows moved, std::string cause) {
  moved_rows_ = std::move(moved);
  repair_due_ = kEndOfTime;
  placed_last_.clear();
  next.revision = schedule_->revision + 1;
  next.last_seq = schedule_->last_seq;
  next.cause = std::move(cause);
  schedule_ = spare_->share(std::move(next));
}

/// Reports can wait for the whole repair as long as a lead would last. After other news the search needs its problem.
void Planner::take(Patch patched, const News& news, Moment now, std::string cause) {
  const Moment after_reports = lead_ends_ == kLongAgo ? now + lead_for(*schedule_, policy_) : lead_renewal();
  const Moment due = std::min(repair_due_, news.only_reports && patched.placed_last.empty() ? after_reports : kLongAgo);
  patched.placed_last.merge(placed_last_);
  take(std::move(patched.schedule), std::move(patched.moved), std::move(cause));
  repair_due_ = due;
  placed_last_ = std::move(patched.placed_last);
  anchored_ = nullptr;
  given_back_ = nullptr;
}

Moment Planner::next_slide(const Plant& plant) const {
  if (is_patched()) return std::min(next_expiry(plant), repair_due_);
  const Moment now = schedule_->now;
  Moment stale = kEndOfTime;
  for (const Row& row : schedule_->rows) {
    // An overrun's estimate is renewed well before it runs out, since it grows.
    const Moment running = row.overdue ? now + (row.end - now) / 8 : row.end;
    stale = std::min(stale, row.state == RowState::kRunning ? running
                            : row.state == RowState::kSetup ? row.start
                                                            : row.setup_start);
  }
  // An order with no plan grows later by the minute; to keep that within a hundredth spares the disk.
  for (const PlannedOrder& order : schedule_->orders) {
    if (order.due && !order.end)
      stale = std::min(stale, std::max(*order.due, now + std::min(kHour, order.tardiness() / 100)));
  }
  return std::min(next_expiry(plant), std::max(stale, now + policy_.slide));
}

Moment Planner::next_expiry(const Plant& plant) const {
  Moment first = kEndOfTime;
  const auto note = [&](const Availability& availability) {
    if (availability.down && availability.plannable(schedule_->now))
      first = std::min(first, availability.down_until.value_or(kEndOfTime));
  };
  for (const auto& [id, machine] : plant.machines) note(machine);
  for (const auto& [id, resource] : plant.resources) note(resource);
  return first;
}

}  // namespace batsched

#include "scheduler/planning/planner.h"

#include <fmt/format.h>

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

}  // namespace

Planner::Planner(Policy policy, Schedule schedule)
    : policy_(policy), schedule_(std::make_shared<Schedule>(std::move(schedule))) {}

Planner::Planner(Policy policy, Schedule schedule, const Plant& plant, PlanMemory memory)
    : Planner(policy, std::move(schedule)) {
  stood_ = StoodPlans(std::move(memory.stood));
  promise_ = std::move(memory.promise);
  watch_.look(plant);
}

void Planner::reflect(std::int64_t seq) {
  if (seq == schedule_->last_seq) return;
  if (schedule_.use_count() > 1) schedule_ = std::make_shared<Schedule>(*schedule_);
  schedule_->last_seq = seq;
}

void Planner::repair(const Plant& plant, Moment now, std::string cause) {
  set_aside_.clear();
  revise(plant, now, std::move(cause), recall(plant, now));
}

std::string Planner::repair_what_can_be(const Plant& plant, Moment now, const std::string& cause) {
  constexpr int kTriesWithSomeOrders = 3;
  std::string fault;
  set_aside_.clear();
  const Recall recalled = recall(plant, now);
  for (int tries = 0; tries <= kTriesWithSomeOrders + 1; ++tries) {
    try {
      revise(plant, now, cause, tries == 0 ? recalled : Recall());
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
    Planner fresh(policy_, {.revision = schedule_->revision, .last_seq = schedule_->last_seq}, plant, {});
    fresh.repair(plant, now, cause + ", planned afresh");
    *this = std::move(fresh);
    return true;
  } catch (const InfeasiblePlan&) {
    return false;
  }
}

Planner::Recall Planner::recall(const Plant& plant, Moment now) {
  constexpr Time kUndoMovesBackFor = kHour;
  RepairHints hints = std::exchange(hints_, {});
  Recall recall;
  if (hints.confirmed != 0 && hints.confirmed == preview_.key && preview_.upheavals == upheavals_)
    recall.previewed = std::exchange(preview_, {}).schedule;
  PlansBeforeUndoRecords::Entry present{std::move(hints.undoable), {schedule_, nullptr, now, searched_}, news_, era_};
  recall_upheaval(plant, now, recall);
  before_undo_records_.forget_older_than(now - kUndoMovesBackFor);
  if (!present.undo_records.empty()) {
    present.era_after = era_;
    before_undo_records_.add(std::move(present));
  } else if (auto before = before_undo_records_.find(hints.undone)) {
    before->plan.outdated = before->era_after != present.era_before;
    before->plan.searched &= before->news + 1 == news_;
    if (!before->plan.outdated) era_ = before->era_before;
    recall.stood = std::move(before->plan);
  }
  return recall;
}

void Planner::recall_upheaval(const Plant& plant, Moment now, Recall& recall) {
  const StructuralChange upheaval = watch_.look(plant);
  if (!upheaval.any()) return;
  era_ = ++upheavals_;
  preview_ = {};
  recall.stood = stood_.note(upheaval, {schedule_, job_.bats, now, searched_});
  searched_ = false;
  if (!upheaval.placed.empty()) promise_.reset();
  for (const OrderState* order : upheaval.placed) {
    if (!recall.quote && (recall.quote = quotes_.find(order->spec))) recall.quoted_order = order->spec.id;
  }
  quotes_.clear();
}

void Planner::revise(const Plant& plant, Moment now, std::string cause, const Recall& recall) {
  anchored_ = nullptr;
  given_back_ = nullptr;
  std::shared_ptr<const Schedule> basis = schedule_;
  const std::optional<StoodPlan>& stood = recall.stood;
  // Within the freeze, what the old plan promised the floor still holds, and goes before what the interim one did.
  const bool brief = stood && std::abs(now - stood->until) <= std::max(policy_.freeze, kMinute);
  if (brief && !stood->outdated) {
    given_back_ = basis = stood->schedule;
    job_.bats = stood->bats;
    searched_ = stood->searched;
  }
  const bool is_restart = job_.keyed == nullptr;
  CarriedPlan carried(plant, now, *basis, policy_, set_aside_, is_restart ? lag_of(*basis, now, policy_) : 0);
  if (stood && !given_back_ && (brief || floor_has_kept_to(*stood->schedule, plant))) {
    CarriedPlan old = carried.with_unfrozen(carried.positions_from(*stood->schedule));
    if (is_no_worse(old.plan, carried.plan)) {
      carried = std::move(old);
      basis = stood->schedule;
    }
  }
  if (recall.quote) take_quoted_plan(carried, *recall.quote, recall.quoted_order);
  if (recall.previewed) {
    CarriedPlan shown = carried.with_unfrozen(carried.positions_from(*recall.previewed));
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

void Planner::take_quoted_plan(CarriedPlan& carried, const KeptQuote& quote, const std::string& order) {
  const int job = carried.job_of(order);
  if (job == kNone) return;
  std::vector<std::uint64_t> keys = carried.keyed().task_keys;
  for (int task = carried.problem().jobs[job].first; task < carried.problem().jobs[job].last; ++task)
    keys[task] = operation_key(quote.order.id, carried.snapshot.sources[task].operation->id);
  // Rows that have frozen in the few minutes since would break the quote.
  const Time age = carried.keyed().now - quote.given_at;
  CarriedPlan quoted = carried.with_unfrozen(positions_from(carried.keyed(), quote.plan, carried.plan, keys),
                                             age > 0 && 3 * age <= policy_.freeze ? age : 0);
  if (quoted.plan.cost.pin_delay <= carried.plan.cost.pin_delay &&
      (quote.news == news_ || quoted.end_of(job) < carried.end_of(job) || is_no_worse(quoted.plan, carried.plan)))
    carried = std::move(quoted);
  promise_ = {order, quote.end};
  promised_at_news_ = quote.news;
}

void Planner::keep(KeptQuote quote) {
  if (quote.upheavals == upheavals_) quotes_.add(std::make_shared<const KeptQuote>(std::move(quote)));
}

std::pair<Snapshot, Plan> Planner::first_plan(const Plant& plant, Moment now) const {
  CarriedPlan carried(plant, now, *schedule_, policy_, set_aside_);
  return {std::move(carried.snapshot), std::move(carried.plan)};
}

bool Planner::consider(const Plant& plant, Moment now, FoundPlans findings, Events since) {
  if (findings.bats.empty()) return false;
  job_.bats = std::make_shared<const std::vector<KeyedPlan>>(std::move(findings.bats));
  if (!findings.improved) return false;
  if (since == Events::kPerhaps || !anchored_ || std::abs(now - job_.keyed->now) > kSecond)
    anchor({plant, now, *schedule_, policy_, set_aside_});
  CarriedPlan candidate = anchored_->with(positions_from(*job_.keyed, job_.bats->front(), job_.carried));
  if (!gains_enough(candidate)) return false;
  publish(plant, candidate, "search", *schedule_);
  anchor(std::move(candidate));
  return true;
}

void Planner::anchor(CarriedPlan carried) {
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
  next.revision = schedule_->revision + 1;
  next.last_seq = schedule_->last_seq;
  next.cause = std::move(cause);
  moved_rows_ = inherit(plant, *schedule_, next);
  if (&basis != schedule_.get()) inherit(plant, basis, next);  // What goes back to its place gets its age back.
  schedule_ = std::make_shared<Schedule>(std::move(next));
  carried.find_rows(*schedule_);
}

Moment Planner::next_slide(const Plant& plant) const {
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

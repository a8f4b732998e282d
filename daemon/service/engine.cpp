#include "daemon/service/engine.h"

#include <fmt/format.h>

#include "daemon/observation/log.h"
#include "daemon/reports/order_reports.h"
#include "scheduler/compile/time_passing.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {
namespace {

constexpr std::int64_t kMessagesInStep = 5000;
constexpr std::size_t kBytesInStep = std::size_t{4} << 20;
/// Loads count from now, also while the plan rests. Every zone begins its days on a quarter of an hour.
constexpr Time kLoadsGoodFor = 15 * kMinute;
/// Where each order is a product of its own, estimates would grow without end.
constexpr std::int64_t kStepsRemembered = 20'000;
constexpr int kMostLateDrafts = 4;
constexpr const char* kTimePassed = "time passed";

std::uint64_t identity_of(const InboxMessage& message) {
  return fingerprint(message.payload, fingerprint(message.topic) + message.received.since_origin());
}

/// Work that waits for an overrun may do better elsewhere. One that is never finished gets ever fewer searches.
bool overrun_has_grown(const Schedule& schedule, Time since_search) {
  return std::any_of(schedule.rows.begin(), schedule.rows.end(), [&](const Row& row) {
    return row.overdue && row.state == RowState::kRunning && row.end - schedule.now <= 4 * since_search;
  });
}

void log_failed_gain(std::string_view fault) { log_error(fmt::format("{}; the schedule stays as it was", fault)); }

}  // namespace

Engine::Engine(Writer& writer, const CrashLog& crashes, Configuration configuration)
    : writer_(writer),
      crashes_(crashes),
      configuration_(std::move(configuration)),
      reader_(configuration_.settings.database.path),
      shop_(reader_.plant(), reader_.archive(), reader_.learned()),
      planner_(configuration_.policy(), reader_.schedule(), shop_.plant(), reader_.plan_memory()),
      processor_(shop_, reader_, planner_.schedule().last_seq, configuration_.time_context()),
      stored_(planner_.shared_schedule()),
      clock_(stored_->now, reader_.age()),
      dates_(reader_.told_dates()),
      feed_seq_(reader_.feed(0, 0).last),
      suspects_(crashes.empty() ? 0 : std::min(reader_.record_counts().inbox, kMessagesInStep)) {}

Step Engine::resume(Clocks now, const std::string& cause) {
  shop_.configure(configuration_.zone, configuration_.shop_rules());
  planner_.set_policy(configuration_.policy());
  const bool has_plan = planner_.schedule().revision > 0;
  if (has_plan) repair(now, cause);
  planner_.note_news();
  Step step = commit(now);
  step.worth_a_search = has_plan;
  step.resumed = step.means_changed = step.more = true;
  for (const auto& [id, order] : plant().orders) step.orders.insert(id);
  return step;
}

Step Engine::reconfigure(Configuration configuration, Clocks now) {
  configuration_ = std::move(configuration);
  next_pruning_ = {};
  return resume(now, "settings reloaded");
}

Step Engine::take_inbox(Clocks now) {
  std::vector<InboxMessage> messages = reader_.inbox(suspects_ > 0 ? 1 : kMessagesInStep, kBytesInStep);
  if (messages.empty()) return {};
  const CrashLog::Blame blame(messages.size() == 1 ? identity_of(messages[0]) : CrashLog::kSeveralMessages);
  std::size_t bytes = 0;
  for (InboxMessage& message : messages) {
    if (!crashes_.empty() && crashes_.has_given_up_on(identity_of(message))) {
      message.refusal = fmt::format("payload: it crashed the daemon {} times and is set aside", CrashLog::kTries);
    }
    processor_.take(message,
                    {planner_.schedule(), configuration_.time_context(), now.age, clock_.look(now.wall, now.age)});
    bytes += std::exchange(message.payload, {}).size();
  }
  since_repair_ = Planner::Events::kPerhaps;
  const std::string cause = processor_.take_cause();
  RepairHints hints = processor_.take_hints();
  if (!cause.empty()) {
    planner_.tell(std::move(hints));
    repair(now, cause);
    planner_.note_news();
    processor_.warn_of_dropped_work(*stored_, planner_.schedule());
  }
  planner_.reflect(processor_.last_seq());
  Step step = commit(now, messages.back().id);
  step.worth_a_search = step.revised;
  step.only_progress = !planner_.had_structural_change();
  step.given_back = step.revised && planner_.given_back() != nullptr && planner_.is_searched();
  if (step.given_back) drafts_left_ = 0;
  step.trials = processor_.take_trials();
  // A large file is tried in many steps, and no screen or list need hear of those.
  if (!step.trials.empty() && step.results.empty() && !step.loads) step.committed = false;
  step.receipts = processor_.take_receipts();
  step.first_arrival = messages.front().received;
  step.more = suspects_ > 0 || std::ssize(messages) == kMessagesInStep || bytes >= kBytesInStep;
  suspects_ = std::max<std::int64_t>(0, suspects_ - 1);
  return step;
}

Step Engine::tick(Clocks now) {
  clock_.look(now.wall, now.age);
  const std::size_t waiting = processor_.waiting();
  processor_.expire(now.age - configuration_.settings.events.wait, configuration_.settings.events.wait);
  const bool clock_went_back = now.wall < planner_.schedule().now - 10 * kSecond;
  const bool expired = planner_.next_expiry(plant()) <= now.wall;
  const bool machine_expired =
      expired && std::any_of(plant().machines.begin(), plant().machines.end(), [&](const auto& entry) {
        return entry.second.plannable(planner_.schedule().now) && !entry.second.plannable(now.wall);
      });
  const bool replan = clock_went_back || (now.wall >= next_slide_ && (expired || !is_repair_due(now)));
  const bool follows_patch = planner_.is_patched();
  if (replan)
    repair(now, clock_went_back ? "the clock stepped back"
                : expired
                    ? machine_expired ? "a machine is down past its estimate" : "a resource is down past its estimate"
                    : kTimePassed);
  note_forecasts(now);
  const bool pruning = now.age >= next_pruning_;
  const bool forgot = pruning && forget_what_is_gone(now);
  if (forgot) since_repair_ = Planner::Events::kPerhaps;
  const bool changed =
      forgot || processor_.waiting() != waiting || now.wall >= loads_stale_at_ || has_dates_to_tell(now);
  Step step = replan ? commit_slide(now, follows_patch, expired) : changed ? commit(now) : Step();
  if (pruning) prune(now);
  return step;
}

Step Engine::commit_slide(Clocks now, bool follows_patch, bool expired) {
  const bool reshaped = slide_calls_for_search(plant(), *stored_, planner_.schedule(), configuration_.policy());
  Step step = commit(now);
  step.worth_a_search = expired || overrun_has_grown(planner_.schedule(), std::abs(now.wall - overrun_searched_));
  step.worth_a_try = reshaped;
  if (step.worth_a_search) overrun_searched_ = now.wall;
  // The search has yet to hear of the news that was patched in.
  step.only_progress = follows_patch && !expired;
  step.worth_a_search |= follows_patch;
  return step;
}

Step Engine::take_found(FoundPlans found, Clocks now) {
  if (!planner_.keep_bats(std::move(found))) return {};
  if (!planner_.is_large()) return consider_best_bat(now);
  drafts_left_ = kMostLateDrafts;
  return {};
}

Step Engine::consider_best_bat(Clocks now) {
  try {
    const CrashLog::Blame blame(CrashLog::kSearch);
    if (!planner_.consider_best_bat(plant(), planning_moment(now.wall), since_repair_)) return {};
  } catch (const InfeasiblePlan& error) {
    log_failed_gain(error.what());
    return {};
  }
  return commit_gain(now);
}

bool Engine::is_repair_due(Clocks now) const {
  return planner_.is_large() && trouble_.empty() && now.wall >= next_slide_;
}

std::optional<Draft> Engine::draft(Clocks now, bool may_repair) {
  const Moment moment = planning_moment(now.wall);
  if (may_repair && is_repair_due(now))
    return planner_.draft(plant(), moment, planner_.is_patched() ? "whole repair" : kTimePassed);
  return drafts_left_ > 0 ? std::optional(planner_.draft(plant(), moment)) : std::nullopt;
}

Step Engine::adopt(Draft& draft, Clocks now) {
  Step step = draft.is_search() ? adopt_search(draft, now) : adopt_repair(draft, now);
  step.adopted = true;
  return step;
}

/// If draft after draft is too late, the loop does the work itself, or the search would gain nothing.
Step Engine::adopt_search(Draft& draft, Clocks now) {
  if (!draft.fault.empty()) log_failed_gain(draft.fault);
  const CrashLog::Blame blame(CrashLog::kSearch);
  const Planner::Adoption adoption = planner_.adopt(plant(), planning_moment(now.wall), draft);
  if (adoption == Planner::Adoption::kTooLate)
    return drafts_left_ > 0 && --drafts_left_ == 0 ? consider_best_bat(now) : Step();
  drafts_left_ = 0;
  if (adoption == Planner::Adoption::kNoGain) return {};
  loads_stale_at_ = now.wall;
  return commit_gain(now);
}

/// Only the loop's own repair deals with a plan that fails the check.
Step Engine::adopt_repair(Draft& draft, Clocks now) {
  const bool follows_patch = planner_.is_patched();
  if (!draft.fault.empty()) {
    repair(now, draft.cause);
  } else if (planner_.adopt(plant(), planning_moment(now.wall), draft) == Planner::Adoption::kTooLate) {
    return {};
  }
  loads_stale_at_ = now.wall;
  return commit_slide(now, follows_patch, false);
}

Step Engine::commit_gain(Clocks now) {
  Step step = commit(now);
  step.gained = true;
  return step;
}

void Engine::repair(Clocks now, const std::string& cause) {
  trouble_ = planner_.repair_what_can_be(plant(), planning_moment(now.wall), cause);
  since_repair_ = Planner::Events::kNone;
}

/// They wait for the search, as a quote does. The next commit stores them.
void Engine::note_forecasts(Clocks now) {
  constexpr Time kLongestWaitForSearch = 10 * kSecond;
  constexpr int kForecastsInTick = 4;
  if (trouble_.empty())
    shop_.note_forecasts(planner_.schedule(), planner_.is_searched() ? kEndOfTime : now.wall - kLongestWaitForSearch,
                         kForecastsInTick);
}

Step Engine::commit(Clocks now, std::int64_t inbox_through) {
  Step step{.results = processor_.take_results(), .committed = true};
  Batch batch{
      .inbox_through = inbox_through, .age = now.age, .changes = shop_.take_changes(), .memory = planner_.memory()};
  for (const EventResult& result : step.results) batch.events.push_back(result.record);
  batch.overrides = override_rows(plant(), batch.changes.orders);
  if (has_dates_to_tell(now)) {
    const Settings& settings = configuration_.settings;
    batch.told_dates =
        dates_.tell(planner_.schedule(), now.wall, {settings.plan.settle, settings.feed.min_move}, batch.changes.feed);
    patched_since_ = now.age;
  }
  step.revised = planner_.schedule().revision != stored_->revision;
  if ((step.revised && !planner_.is_patched()) || now.wall >= loads_stale_at_) {
    const Moment from = step.revised ? planner_.schedule().now : planning_moment(now.wall);
    batch.loads = load_by_day(plant(), planner_.schedule(), from);
    loads_stale_at_ = kEpoch + ((from - kEpoch) / kLoadsGoodFor + 1) * kLoadsGoodFor;
  }
  writer_.commit(batch, plant(), *stored_, planner_.schedule());
  if (!batch.changes.feed.empty()) step.feed = reader_.feed(feed_seq_, std::ssize(batch.changes.feed)).entries;
  if (!step.feed.empty()) feed_seq_ = step.feed.back().seq;
  step.erp_changed = batch.changes.erp;
  step.means_changed = !batch.changes.machines.empty() || !batch.changes.resources.empty();
  step.orders = std::move(batch.changes.orders);
  if (batch.loads) step.loads = std::make_shared<const std::vector<DayLoad>>(std::move(*batch.loads));
  stored_ = planner_.shared_schedule();
  shop_.forget_closed_orders();
  next_slide_ = planner_.next_slide(plant());
  // A schedule that could not be renewed would call for that at every tick.
  if (!trouble_.empty()) next_slide_ = std::max(next_slide_, now.wall + configuration_.policy().slide);
  return step;
}

/// A patch puts a new order last, where it may look late. So the feed waits for the whole repair, but not for ever.
bool Engine::has_dates_to_tell(Clocks now) {
  constexpr Time kLongestWaitForRepair = 10 * kSecond;
  if (!planner_.is_patched()) patched_since_ = now.age;
  return (!planner_.is_patched() || now.age - patched_since_ > kLongestWaitForRepair) &&
         dates_.is_due(planner_.schedule(), now.wall);
}

bool Engine::forget_what_is_gone(Clocks now) {
  const std::vector<std::string> ids =
      reader_.machines_removed_before(now.age - configuration_.settings.retention.events);
  for (const std::string& id : ids) shop_.forget_machine(id);
  const std::vector<std::string> resources =
      reader_.resources_removed_before(now.age - configuration_.settings.retention.events);
  for (const std::string& id : resources) shop_.forget_resource(id);
  const std::vector<StepKey> steps = reader_.idlest_steps(kStepsRemembered);
  for (const StepKey& step : steps) shop_.forget_estimate(step);
  return !ids.empty() || !resources.empty() || !steps.empty();
}

void Engine::prune(Clocks now) {
  const auto& keep = configuration_.settings.retention;
  const bool more = writer_.prune(
      now.age, {keep.events, keep.revisions, keep.finished_orders, keep.order_ids, keep.history, keep.changes},
      plant());
  next_pruning_ =
      now.age +
      (more ? 0 : std::min({kHour, keep.events, keep.revisions, keep.finished_orders, keep.history, keep.changes}));
}

}  // namespace batsched

#include "daemon/service/step_report.h"

#include <fmt/format.h>

#include "daemon/observation/log.h"
#include "daemon/observation/sync_watch.h"

namespace batsched {
namespace {

constexpr std::size_t kRejectionsShown = 20;
constexpr int kRejectionsLogged = 20;
constexpr int kWarningsLogged = 20;

std::shared_ptr<const std::vector<EventRecord>> recent_rejections(Engine& engine, const Step& step,
                                                                  const Observation& before) {
  std::vector<EventRecord> records;
  if (before.version == 0) records = engine.reader().events(Status::kRejected, kRejectionsShown);
  for (auto result = step.results.rbegin(); result != step.results.rend() && records.size() < kRejectionsShown;
       ++result) {
    if (result->record.status == Status::kRejected) records.push_back(result->record);
  }
  if (records.empty()) return before.rejected;
  for (EventRecord& record : records) record.payload = excerpt(record.payload, 200);
  records.insert(records.end(), before.rejected->begin(), before.rejected->end());
  records.resize(std::min(records.size(), kRejectionsShown));
  return std::make_shared<const std::vector<EventRecord>>(std::move(records));
}

std::shared_ptr<const Observation::Notes> recent_notes(const Engine& engine, const Step& step,
                                                       const Observation& before) {
  constexpr std::size_t kNotesKept = 30;
  if (!step.revised) return before.notes;
  RevisionNote note = note_between(*before.schedule, engine.planner().schedule(), engine.planner().moved_rows());
  if (!note.is_worth_telling()) return before.notes;
  const auto first = std::ranges::find_if(step.results, [](const EventResult& one) { return one.cause.has_value(); });
  if (first != step.results.end()) note.role = first->record.actor.role;
  if (step.gained) note.follows = before.last_cause;
  Observation::Notes notes{std::make_shared<const RevisionNote>(std::move(note))};
  notes.insert(notes.end(), before.notes->begin(), before.notes->end());
  notes.resize(std::min(notes.size(), kNotesKept));
  return std::make_shared<const Observation::Notes>(std::move(notes));
}

std::shared_ptr<const FactsByOrder> present_facts(const Engine& engine, const Step& step, const Observation& before) {
  if (step.orders.empty() && !step.resumed) return before.orders;
  return std::make_shared<const FactsByOrder>(
      updated_facts(step.resumed ? FactsByOrder() : *before.orders, engine.plant(), step.orders));
}

/// A gateway reads no results, so its warnings would reach nobody.
void log_warnings(const Step& step) {
  int warned = 0;
  for (const EventResult& result : step.results) {
    if (result.warnings.empty() || ++warned > kWarningsLogged) continue;
    log_warning(fmt::format("event {} on {} ({}): {}", result.record.seq, excerpt(result.record.topic, 200),
                            result.label, fmt::join(result.warnings, "; ")));
  }
  if (warned > kWarningsLogged)
    log_warning(fmt::format("{} more events have warnings, in their results", warned - kWarningsLogged));
}

void log_step(const Schedule& schedule, const Step& step) {
  int rejections = 0;
  for (const EventResult& result : step.results) {
    const EventRecord& record = result.record;
    if (record.status != Status::kRejected || ++rejections > kRejectionsLogged) continue;
    log_warning(fmt::format("event {} on {} is rejected: {}", record.seq, excerpt(record.topic, 200), record.reason));
  }
  if (rejections > kRejectionsLogged)
    log_warning(fmt::format("{} more are rejected; see rejected_events", rejections - kRejectionsLogged));
  log_warnings(step);
  if (!step.revised) return;
  log_debug(fmt::format("revision {} ({}): {} planned, {} unscheduled, {} moved, weighted tardiness {} s",
                        schedule.revision, schedule.cause, schedule.rows.size(), schedule.unscheduled.size(),
                        schedule.moved, schedule.weighted_tardiness / kSecond));
}

void count_step(const Schedule& schedule, const Step& step, Observation& seen) {
  for (const EventResult& result : step.results) ++seen.events[static_cast<std::size_t>(result.record.status)];
  if (step.revised) seen.moved += schedule.moved;
  if (!step.revised || step.first_arrival == kEpoch) return;
  const double latency = std::max(0.0, in_seconds(wall_clock() - step.first_arrival));
  const auto& bounds = Observation::kLatencyBounds;
  ++seen.latency_counts[std::lower_bound(bounds.begin(), bounds.end(), latency) - bounds.begin()];
  seen.latency_sum += latency;
}

}  // namespace

void show(Engine& engine, const Step& step, const Configuration& configuration, ObservationStore& observations) {
  // Held to the end, so that what it replaces is freed outside the lock.
  const Observation before = observations.look();
  const auto rejected = recent_rejections(engine, step, before);
  const auto machines = step.means_changed
                            ? std::make_shared<const std::map<std::string, MachineState>>(engine.plant().machines)
                            : before.machines;
  const auto resources = step.means_changed
                             ? std::make_shared<const std::map<std::string, ResourceState>>(engine.plant().resources)
                             : before.resources;
  const auto orders = present_facts(engine, step, before);
  const auto notes = recent_notes(engine, step, before);
  const auto syncs = step.erp_changed || step.resumed
                         ? std::make_shared<const std::vector<SyncState>>(
                               watched_syncs(engine.plant().erp, configuration.settings, configuration.read_at))
                         : before.syncs;
  observations.update([&](Observation& seen) {
    seen.syncs = syncs;
    seen.orders = orders;
    seen.notes = notes;
    if (step.worth_a_search || step.worth_a_try) seen.last_cause = engine.planner().schedule().cause;
    if (step.loads) seen.loads = step.loads;
    seen.schedule = engine.planner().shared_schedule();
    seen.machines = machines;
    seen.resources = resources;
    seen.rejected = rejected;
    seen.zone = configuration.zone;
    seen.plans_by_estimates = configuration.settings.learn.apply;
    seen.policy = configuration.policy();
    seen.waiting = static_cast<std::int64_t>(engine.waiting());
    ++seen.version;
    count_step(*seen.schedule, step, seen);
  });
  observations.report_plan(engine.trouble());
  log_step(engine.planner().schedule(), step);
}

void watch_log_size(const Observation& seen, bool& is_large) {
  constexpr std::uintmax_t kLarge = std::uintmax_t{64} << 20;
  const std::uintmax_t bytes = seen.file_bytes("-wal");
  if (!std::exchange(is_large, bytes > kLarge) && is_large) {
    log_warning(fmt::format("{}-wal has grown to {} MB, and grows until a reader ends its transaction", seen.database,
                            bytes >> 20));
  }
}

}  // namespace batsched

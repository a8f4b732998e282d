#include "daemon/sync/jobs.h"

#include <fmt/format.h>

#include "daemon/mqtt/exchange.h"
#include "daemon/observation/log.h"
#include "daemon/reports/table.h"
#include "daemon/sync/child_process.h"
#include "daemon/sync/sink.h"
#include "daemon/sync/source.h"
#include "daemon/sync/sql_sink.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

void tell_people(const std::string& name, const TurnResult& result, const SyncRun& run, bool error_is_new) {
  if (run.is_once) {
    if (!result.summary.empty()) fmt::print("{}:\n", name);
    for (std::size_t from = 0, to = 0; from < result.summary.size(); from = to + 1) {
      to = result.summary.find('\n', from);
      fmt::print("  {}\n", printable(result.summary.substr(from, to - from)));
    }
    std::fflush(stdout);
    if (!result.error.empty()) fmt::print(stderr, "batsched: {}: {}\n", name, printable(result.error));
    return;
  }
  for (const std::string& line : split(result.summary, "\n"))
    (result.is_news ? log_info : log_debug)(fmt::format("{}: {}", name, line));
  if (!error_is_new) return;
  result.error.empty() ? log_info(name + " works again")
                       : log_error(fmt::format("{}: {}; trying again", name, result.error));
}

/// The broker keeps it for a daemon that is away. Gives whether the daemon has it.
bool tell_daemon(const Endpoint& endpoint, const TurnResult& result, const SyncRun& run,
                 std::optional<Exchange>& exchange) {
  constexpr Time kPatience = 2 * kSecond;
  try {
    if (!exchange) exchange.emplace(run.configuration.settings.mqtt, kPatience, kSyncSubtopic);
    exchange->timeout = kPatience;
    exchange->ask(event_json({event::ReportSync{endpoint.kind, endpoint.name, endpoint.report_period(), result.error,
                                                result.is_news ? result.summary : "", result.held_load}}));
    return true;
  } catch (const std::runtime_error& error) {
    log_debug(fmt::format("the report on '{}' has not arrived: {}", endpoint.name, error.what()));
    return false;
  }
}

bool take_turn(const SyncJob& job, const SyncRun& run) {
  const Endpoint& endpoint = job.endpoint;
  std::optional<StateFile> state;
  std::optional<Exchange> exchange;  // Paho takes a second for a further connection, so the report uses the load's.
  TurnResult result;
  try {
    state.emplace(run.state_folder, endpoint, run.is_dry_run);
    result =
        job.source != nullptr ? load_source(*job.source, run, *state, exchange) : serve_sink(endpoint, run, *state);
  } catch (const std::exception& error) {
    result.error = error.what();
    exchange.reset();
  }
  const Json last = state ? state->values : Json::object();
  const bool error_is_new = plain_text(member(last, "error")) != result.error;
  tell_people(fmt::format("{} '{}'", endpoint.kind, endpoint.name), result, run, error_is_new);
  if (run.is_dry_run) return result.error.empty();
  const bool is_due = job.source != nullptr || run.is_once || error_is_new || result.is_news ||
                      std::abs(wall_clock() - last.value("reported", kEpoch)) >= endpoint.report_period();
  if (!is_due) return result.error.empty();
  const bool is_reported = tell_daemon(endpoint, result, run, exchange);
  try {
    if (state) state->values.update({{"error", result.error}, {"reported", is_reported ? wall_clock() : kEpoch}});
    if (state) state->save();
  } catch (const std::runtime_error& error) {
    log_warning(error.what());
  }
  return result.error.empty();
}

}  // namespace

std::vector<SyncJob> jobs_of(const Settings& settings) {
  std::vector<SyncJob> jobs;
  jobs.reserve(settings.sources.size() + settings.sinks.size());
  for (const SourceSettings& source : settings.sources) jobs.push_back({source, &source});
  for (const Endpoint& sink : settings.sinks) jobs.push_back({sink});
  return jobs;
}

pid_t start_turn(const SyncJob& job, const SyncRun& run) {
  return start_child([&] { return take_turn(job, run) ? 0 : 1; });
}

void check_jobs(const Settings& settings) {
  for (const auto& [endpoint, source] : jobs_of(settings)) {
    try {
      for (const auto& [key, file] : endpoint.sql_files) text_of_file(file);
      if (source == nullptr) {
        const SqlSink statements(endpoint);
        continue;
      }
      for (const std::string& column : source->columns) ToldColumn::parse(column);
      if (!source->timezone.empty()) zone_named(source->timezone);
    } catch (const std::runtime_error& error) {
      throw SettingsError(fmt::format("{}: {} '{}': {}", endpoint.place, endpoint.kind, endpoint.name, error.what()));
    }
  }
}

}  // namespace batsched

#include "daemon/sync/sync.h"

#include <fmt/format.h>
#include <sys/wait.h>
#include <systemd/sd-daemon.h>

#include <csignal>

#include "daemon/observation/log.h"
#include "daemon/sync/jobs.h"
#include "daemon/sync/sink.h"
#include "scheduler/model/input_error.h"
#include "scheduler/text/text.h"
#include "storage/reader.h"

namespace batsched {
namespace {

using SyncClock = std::chrono::steady_clock;
using namespace std::chrono_literals;

SyncRun run_for(const SettingFlags& flags, const SyncArguments& arguments) {
  SyncRun run{Configuration::load(flags), arguments.state,
              arguments.once || arguments.dry_run || !arguments.confirm.empty(), arguments.dry_run, arguments.confirm};
  const Settings& settings = run.configuration.settings;
  if (run.state_folder.empty()) run.state_folder = run.configuration.database_to_read() + "-sync";
  if (jobs_of(settings).empty()) throw SettingsError("the settings have no [[source]] and no [[sink]]");
  if (!arguments.confirm.empty() && std::ranges::count(settings.sources, arguments.confirm, &Endpoint::name) == 0)
    throw InputError("--confirm", fmt::format("the settings have no source '{}'", excerpt(arguments.confirm)));
  set_log_level(settings.log.level);
  return run;
}

/// A crash of a turn is a defect, and its process could say nothing.
bool went_well(const SyncJob& job, int status) {
  if (WIFSIGNALED(status))
    log_error(fmt::format("{} '{}': its turn was ended by signal {}", job.endpoint.kind, job.endpoint.name,
                          WTERMSIG(status)));
  return status == 0;
}

int take_each_turn_once(const SyncRun& run, bool only_confirmed) {
  bool all_well = true;
  for (const SyncJob& job : jobs_of(run.configuration.settings)) {
    if (only_confirmed && (job.source == nullptr || job.endpoint.name != run.confirmed)) continue;
    int status = 0;
    waitpid(start_turn(job, run), &status, 0);
    all_well &= went_well(job, status);
  }
  return all_well ? 0 : 1;
}

/// When one source or sink has its turns.
class Timer {
 public:
  Timer(SyncJob job, const SyncRun& run) : job_(job), run_(run), every_(job.endpoint.every) {}

  bool is_running() const { return child_ != 0; }

  void end_turn() {
    if (!is_running()) return;
    kill(child_, SIGKILL);
    waitpid(std::exchange(child_, 0), nullptr, 0);
  }

  void look(bool may_start) {
    if (int status = 0; is_running() && waitpid(child_, &status, WNOHANG) == child_) note_end(went_well(job_, status));
    const SyncClock::time_point now = SyncClock::now();
    if (is_running() || !may_start || (now < next_turn_ && now < next_look_)) return;
    next_look_ = now + (job_.source != nullptr ? 1s : every_);
    const std::string news = present_news();
    if (now < next_turn_ && (news.empty() || news == news_)) return;
    news_ = news;
    began_ = now;
    child_ = start_turn(job_, run_);
  }

 private:
  /// It differs from what it was at the last turn, if the next should come early. The database is opened anew each
  /// time, since a connection must not be carried into a child.
  std::string present_news() const {
    if (job_.source != nullptr && retry_ == 0ms) return "";
    try {
      Reader reader(run_.configuration.database_to_read());
      if (job_.source == nullptr)
        return fmt::format("{} {}", reader.feed(0, 0).last, takes_dates(job_.endpoint) ? reader.revision() : 0);
      const SyncState state = reader.erp_state().syncs[{job_.endpoint.kind, job_.endpoint.name}];
      return state.confirmed ? state.held_load : "";
    } catch (const StorageError&) {
      return "";  // The next turn that is due will report it.
    }
  }

  void note_end(bool well) {
    constexpr std::chrono::milliseconds kLongestRetry = 1min;
    constexpr int kRestPerWork = 4;
    const SyncClock::time_point now = SyncClock::now();
    child_ = 0;
    retry_ = well ? 0ms
                  : std::clamp<std::chrono::milliseconds>(2 * retry_, std::min<std::chrono::milliseconds>(every_, 1s),
                                                          kLongestRetry);
    if (job_.source != nullptr) {
      next_turn_ = well ? began_ + every_ : now + std::min(every_, retry_ * kRestPerWork);
    } else if (well) {
      next_turn_ = now + std::chrono::milliseconds(job_.endpoint.report_period());
      // All dates of a large plan are much work, and a busy floor makes a revision each second.
      if (takes_dates(job_.endpoint)) next_look_ = std::max(next_look_, now + kRestPerWork * (now - began_));
    } else {
      next_turn_ = next_look_ = now + retry_;
    }
  }

  SyncJob job_;
  const SyncRun& run_;
  std::chrono::milliseconds every_;
  std::chrono::milliseconds retry_ = 0ms;  ///< 0 unless the last turn has failed.
  pid_t child_ = 0;
  SyncClock::time_point began_;
  SyncClock::time_point next_turn_;  ///< With no news.
  SyncClock::time_point next_look_;  ///< For news.
  std::string news_;
};

/// Gives the signal that has ended it. Turns that are under way get a moment to end; a later one repeats what is cut
/// off.
int keep_time(const SyncRun& run, const sigset_t& signals) {
  std::vector<Timer> timers;
  for (const SyncJob& job : jobs_of(run.configuration.settings)) timers.emplace_back(job, run);
  sd_notify(0, "READY=1");
  int ending = 0;
  SyncClock::time_point give_up;
  SyncClock::time_point fed;
  while (ending == 0 || (SyncClock::now() < give_up && std::ranges::any_of(timers, &Timer::is_running))) {
    for (Timer& timer : timers) timer.look(ending == 0);
    if (SyncClock::now() - fed > 1s) {
      sd_notify(0, "WATCHDOG=1");
      fed = SyncClock::now();
    }
    const timespec pause{0, 100'000'000};
    const int number = sigtimedwait(&signals, nullptr, &pause);
    if (number <= 0 || number == SIGCHLD || (ending != 0 && ending != SIGHUP)) continue;
    sd_notify(0, number == SIGHUP ? "RELOADING=1" : "STOPPING=1");
    ending = number;
    give_up = SyncClock::now() + 3s;
  }
  for (Timer& timer : timers) timer.end_turn();
  return ending;
}

}  // namespace

int run_sync(const SettingFlags& flags, const SyncArguments& arguments) {
  std::signal(SIGPIPE, SIG_IGN);
  SyncRun run = run_for(flags, arguments);
  if (run.is_once) return take_each_turn_once(run, !arguments.once && !arguments.confirm.empty());
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGTERM, SIGINT, SIGHUP, SIGCHLD}) sigaddset(&signals, number);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  log_info(fmt::format("batsched {} syncs {} sources and {} sinks, with its state in {}", BATSCHED_VERSION,
                       run.configuration.settings.sources.size(), run.configuration.settings.sinks.size(),
                       run.state_folder));
  while (keep_time(run, signals) == SIGHUP) {
    try {
      run = run_for(flags, arguments);
      log_info("settings reloaded");
    } catch (const SettingsError& error) {
      log_error(fmt::format("{}; the old settings stay", error.what()));
    }
  }
  return 0;
}

}  // namespace batsched

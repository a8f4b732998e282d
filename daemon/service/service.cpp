#include "daemon/service/service.h"

#include <asio/post.hpp>
#include <asio/signal_set.hpp>
#include <fmt/format.h>
#include <malloc.h>
#include <systemd/sd-daemon.h>

#include "daemon/observation/log.h"
#include "daemon/service/broker_side.h"
#include "daemon/service/daemon_actions.h"
#include "daemon/service/question_queue.h"
#include "daemon/service/status_socket.h"
#include "daemon/service/step_report.h"
#include "daemon/service/trial_server.h"
#include "daemon/web/web_server.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

/// Events that come this close together are planned together, but none waits longer than kLongestGathering.
constexpr auto kQuiet = 2ms;
constexpr auto kLongestGathering = 400ms;

/// The loop: it owns the engine and the timers, and no other thread touches them.
class Service {
 public:
  Service(SettingFlags flags, Configuration configuration, const WebCredentials& credentials)
      : flags_(std::move(flags)),
        configuration_(std::move(configuration)),
        crashes_(settings().database.path),
        writer_(settings().database.path),
        intake_(writer_, crashes_, observations_, {settings().mqtt.topic_root}, [this] { on_stored(); }),
        broker_(io_, settings(), intake_, observations_, writer_),
        status_(io_, settings().database.path, observations_),
        actions_(intake_, replies_, configuration_),
        web_(observations_, actions_),
        search_(to_loop(), [this](FoundPlans found) { on_found(std::move(found)); }),
        questions_(to_loop(), [this](QuestionQueue::Answer answer) { on_answer(std::move(answer)); }),
        trials_([this](std::vector<Json> answers) {
          asio::post(io_, [this, answers = std::move(answers)] {
            for (const Json& answer : answers) broker_.publish_result(answer);
            untrimmed_ = true;
          });
        }) {
    set_credentials(credentials);
  }
  Service(const Service&) = delete;
  Service& operator=(const Service&) = delete;
  ~Service() { intake_.stop(); }

  void run() {
    crashes_.watch_signals();
    observations_.update([&](Observation& seen) {
      seen.broker = settings().mqtt.broker;
      seen.database = settings().database.path;
    });
    engine_.emplace(writer_, crashes_, configuration_);
    earlier_age_ = engine_->reader().age();
    intake_.gateways().restore(engine_->reader().tags());
    configure_gateways(settings());
    log_info(fmt::format("batsched {} on {}, revision {}, time zone {}", BATSCHED_VERSION, settings().database.path,
                         engine_->planner().schedule().revision, zone_name(configuration_.zone)));
    if (crashes_.has_given_up_on(CrashLog::kSearch))
      log_error("the search crashed the daemon several times; plans are only repaired until the next restart");
    show(*engine_, Step{.committed = true, .means_changed = true}, configuration_, observations_);
    broker_.reconfigure(settings());
    broker_.start();
    advance([&](Engine& engine) { return engine.resume(now(), "restart"); });
    web_.listen(settings().http.listen);
    sd_notify(0, "READY=1");
    await_signal();
    tick();
    io_.run();
  }

 private:
  const Settings& settings() const { return configuration_.settings; }
  Clocks now() const { return {wall_clock(), earlier_age_ + (Clock::now() - began_) / 1ms}; }
  BackgroundSearch::Post to_loop() {
    return [this](std::function<void()> call) { asio::post(io_, std::move(call)); };
  }

  void configure_gateways(const Settings& settings) {
    const Delivery tidying = intake_.gateways().configure(settings.gateways);
    for (const std::string& warning : settings.warnings) log_warning(warning);
    try {
      if (!tidying.empty()) writer_.receive(tidying);
    } catch (const StorageError& error) {
      log_warning(fmt::format("tag_status keeps tags that no rule uses until the next start: {}", error.what()));
    }
  }

  /// Takes one step of the engine and passes on what came of it. A storage fault drops the engine; `tick` mends that.
  void advance(const std::function<Step(Engine&)>& take_step) {
    if (!engine_) return;
    Step step;
    try {
      step = take_step(*engine_);
    } catch (const StorageError& error) {
      engine_.reset();
      return observations_.report_storage(ObservationStore::Part::kPlan, error.what());
    }
    if (step.committed) {
      observations_.report_storage(ObservationStore::Part::kPlan, "");
      show(*engine_, step, configuration_, observations_);
      broker_.publish_plan();
      web_.notify_screens();
    }
    pass_on_results(step);
    broker_.publish_changes(step.feed);
    trials_.add(std::move(step.trials), configuration_);
    if (step.more) on_stored();
    steer_search(step);
    questions_.go_on(*engine_, configuration_);
    observations_.update([&](Observation& seen) { seen.searching = search_.busy(); });
    untrimmed_ |= step.committed;
  }

  void pass_on_results(Step& step) {
    for (const Receipt& receipt : step.receipts) replies_.expect(receipt);
    for (EventResult& result : step.results) {
      const Json json = result.question ? Json() : result.json();
      replies_.note(result.record.seq, json);
      result.question ? questions_.add(std::move(result)) : broker_.publish_result(json);
    }
    if (!step.receipts.empty()) replies_.hand_out();
  }

  void set_credentials(const WebCredentials& credentials) {
    web_.set_credentials(credentials);
    if (const std::string warning = clear_text_warning(settings().http); !warning.empty()) log_warning(warning);
  }

  void steer_search(const Step& step) {
    if (step.worth_a_search && !crashes_.has_given_up_on(CrashLog::kSearch) &&
        !(step.only_progress && search_.note_progress()))
      search_.renew(configuration_);
    if (step.given_back) {
      found_.reset();
      search_.abandon();
      search_.pace().spare(wall_clock());
    }
    if (step.worth_a_try) search_.pace().nudge();
    if (step.gained) search_.pace().note_gain();
    if (!found_) steer_drafts(step);
    const SearchJob job = engine_->planner().search_job();
    if (!search_.is_eager(job)) engine_->note_searched();
    if (!found_) search_.go_on(job);
  }

  /// No repair comes straight after another draft, so that a stream of news cannot starve the search.
  void steer_drafts(const Step& step) {
    if (engine_->is_repair_due(now())) search_.make_way();
    std::optional<Draft> draft = search_.busy() ? std::nullopt : engine_->draft(now(), !step.adopted);
    if (!draft) return;
    search_.work_out(std::move(*draft),
                     [this](Draft& done) { advance([&](Engine& engine) { return engine.adopt(done, now()); }); });
  }

  /// From any thread.
  void on_stored() {
    if (!gathering_.exchange(true)) asio::post(io_, [this] { gather(Clock::now() + kLongestGathering); });
  }

  void gather(Clock::time_point deadline) {
    if (intake_.active_within(kQuiet) && Clock::now() < deadline) {
      gather_timer_.expires_after(1ms);
      return gather_timer_.async_wait([this, deadline](const asio::error_code& /*error*/) { gather(deadline); });
    }
    gathering_ = false;
    advance([&](Engine& engine) { return engine.take_inbox(now()); });
    // Events go before the search's plans, which are then carried onto the newer plan.
    if (found_) on_found(*std::exchange(found_, std::nullopt));
  }

  void on_found(FoundPlans found) {
    if (gathering_) {
      found_ = std::move(found);
      return;
    }
    advance([&](Engine& engine) { return engine.take_found(std::move(found), now()); });
  }

  void on_answer(QuestionQueue::Answer answer) {
    if (answer.plan && engine_) {
      // A gain now would be undone when the quoted order comes.
      if (std::holds_alternative<KeptPlan::Quoted>(answer.plan->reason))
        search_.pace().pause_idling(wall_clock(), kMinute);
      engine_->keep(std::move(*answer.plan));
    }
    broker_.publish_result(answer.result);
    replies_.note(answer.result.at("seq"), answer.result);
    replies_.hand_out();
    if (engine_) questions_.go_on(*engine_, configuration_);
  }

  /// The watchdog is fed here and nowhere else, so a stuck loop starves it.
  void tick() {
    sd_notify(0, "WATCHDOG=1");
    observations_.update([](Observation& seen) { seen.loop_seen = Clock::now(); });
    if (const std::string loss = writer_.lost_file(); !loss.empty()) {
      rescue_database(loss);
    } else {
      engine_ ? advance([&](Engine& engine) { return engine.tick(now()); }) : recover();
    }
    trials_.tidy();
    web_.listen(settings().http.listen);
    watch_log_size(observations_.look(), log_is_large_);
    if (!search_.busy() && std::exchange(untrimmed_, false)) malloc_trim(0);
    if (Clock::now() - began_ > 10min && !std::exchange(proven_stable_, true)) crashes_.wipe();
    std::uint64_t watchdog = 0;
    tick_timer_.expires_after(sd_watchdog_enabled(0, &watchdog) > 0 ? std::min<Clock::duration>(1s, 1us * watchdog / 3)
                                                                    : 1s);
    tick_timer_.async_wait([this](const asio::error_code& /*error*/) { tick(); });
  }

  /// SQLite ties all connections of a process to the files that it opened first, so only a restart takes new ones.
  void rescue_database(const std::string& loss) {
    try {
      log_error(fmt::format("{}; all that was stored is now in {}, and the daemon ends so that it can be started again",
                            loss, writer_.rescue()));
      std::_Exit(1);
    } catch (const StorageError& error) {
      observations_.report_storage(ObservationStore::Part::kPlan,
                                   fmt::format("{}, and no copy can be made: {}", loss, error.what()));
    }
  }

  void recover() {
    try {
      engine_.emplace(writer_, crashes_, configuration_);
    } catch (const StorageError& error) {
      return observations_.report_storage(ObservationStore::Part::kPlan, error.what());
    }
    advance([&](Engine& engine) { return engine.resume(now(), "the database works again"); });
  }

  void await_signal() {
    signals_.async_wait([this](const asio::error_code& /*error*/, int number) {
      if (number != SIGHUP) return stop();
      reload();
      await_signal();
    });
  }

  void reload() {
    sd_notify(0, "RELOADING=1");
    try {
      Configuration fresh = Configuration::load(flags_);
      const WebCredentials credentials = WebCredentials::load(fresh.settings.http);
      configure_gateways(fresh.settings);
      const auto keep = [](auto& section, const auto& running, const char* name) {
        if (std::exchange(section, running) != running)
          log_warning(fmt::format("changes in [{}] take effect at the next restart", name));
      };
      keep(fresh.settings.mqtt, settings().mqtt, "mqtt");
      keep(fresh.settings.database, settings().database, "database");
      Settings::Http& http = fresh.settings.http;
      keep(http.listen, settings().http.listen, "http");
      if (http.cert_file.empty() != settings().http.cert_file.empty()) {
        keep(http.cert_file, settings().http.cert_file, "http");
        http.key_file = settings().http.key_file;
      }
      configuration_ = std::move(fresh);
      set_credentials(settings().http.cert_file.empty() ? WebCredentials{credentials.tokens} : credentials);
      actions_.reconfigure(configuration_);
      set_log_level(settings().log.level);
      broker_.reconfigure(settings());
      advance([&](Engine& engine) { return engine.reconfigure(configuration_, now()); });
      log_info("settings reloaded");
    } catch (const SettingsError& error) {
      log_error(fmt::format("{}; the old settings stay", error.what()));
    }
    sd_notify(0, "READY=1");
  }

  void stop() {
    sd_notify(0, "STOPPING=1");
    log_info("stopping");
    if (const std::string loss = writer_.lost_file(); !loss.empty()) rescue_database(loss);
    intake_.stop();
    advance([&](Engine& engine) { return engine.take_inbox(now()); });
    broker_.flush();
    crashes_.wipe();
    io_.stop();
  }

  asio::io_context io_;
  asio::signal_set signals_{io_, SIGTERM, SIGINT, SIGHUP};
  asio::steady_timer tick_timer_{io_};
  asio::steady_timer gather_timer_{io_};
  SettingFlags flags_;
  Configuration configuration_;
  Clock::time_point began_ = Clock::now();
  Age earlier_age_;
  std::atomic<bool> gathering_ = false;
  std::optional<FoundPlans> found_;
  bool untrimmed_ = false;
  bool log_is_large_ = false;
  bool proven_stable_ = false;
  CrashLog crashes_;
  Writer writer_;
  ObservationStore observations_;
  std::optional<Engine> engine_;
  Intake intake_;
  BrokerSide broker_;
  StatusSocket status_;
  PendingReplies replies_;
  DaemonActions actions_;
  WebServer web_;
  BackgroundSearch search_;
  QuestionQueue questions_;
  TrialServer trials_;
};

}  // namespace

void run_service(const SettingFlags& flags) {
  // Each thread's own heap would keep its peak for good.
  mallopt(M_ARENA_MAX, 2);  // NOLINT(concurrency-mt-unsafe): no thread has started
  // Left to itself this threshold rises, and the large lists of each revision then fragment the heap.
  mallopt(M_MMAP_THRESHOLD, 384 << 10);  // NOLINT(concurrency-mt-unsafe)
  Configuration configuration = Configuration::load(flags);
  Gateways().configure(configuration.settings.gateways);
  set_log_level(configuration.settings.log.level);
  const WebCredentials credentials = WebCredentials::load(configuration.settings.http);
  const std::string database = configuration.settings.database.path;
  try {
    Service(flags, std::move(configuration), credentials).run();
  } catch (const StorageError& error) {
    throw StorageError(fmt::format("cannot use the database {}: {}", database, error.what()));
  }
}

}  // namespace batsched

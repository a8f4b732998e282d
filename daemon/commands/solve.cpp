#include <fmt/format.h>
#include <unistd.h>

#include <condition_variable>
#include <fstream>
#include <thread>

#include "daemon/commands/console.h"
#include "daemon/reports/gantt.h"
#include "daemon/reports/schedule_json.h"
#include "daemon/reports/schedule_text.h"
#include "daemon/service/system_zone.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/planning/solve_once.h"

namespace batsched {
namespace {

using SolveClock = std::chrono::steady_clock;

Time since(SolveClock::time_point began) { return (SolveClock::now() - began) / std::chrono::milliseconds(1); }

/// One line on the terminal, rewritten a few times a second once the solve has lasted a moment.
class ProgressLine {
 public:
  explicit ProgressLine(SolveClock::time_point began) : began_(began) {
    if (isatty(STDERR_FILENO) != 0) thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
  }

  void note(const Cost& cost) {
    const std::lock_guard lock(mutex_);
    best_ = cost;
  }

 private:
  void run(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (!wake_.wait_for(lock, stop, std::chrono::milliseconds(250), [&] { return stop.stop_requested(); })) {
      if (!best_) continue;
      fmt::print(stderr, "\r\033[K{:.1f} s: makespan {:.0f} s, weighted tardiness {:.0f} s", in_seconds(since(began_)),
                 best_->makespan / kSecond, best_->penalty / kSecond);
    }
    fmt::print(stderr, "\r\033[K");
  }

  SolveClock::time_point began_;
  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::optional<Cost> best_;
  std::jthread thread_;
};

void write_chart(const std::string& path, const std::string& svg) {
  std::ofstream file(path);
  if (!(file << svg << std::flush)) throw std::system_error(errno, std::generic_category(), "cannot write " + path);
}

void print_solution(const Solution& solution, const Plant& plant, const SolveArguments& arguments, Time took) {
  const Schedule& schedule = solution.schedule;
  const bool by_tardiness = schedule.weighted_tardiness > 0;
  const double cost = by_tardiness ? schedule.weighted_tardiness : static_cast<double>(schedule.makespan);
  const double bound = std::min(cost, by_tardiness ? solution.bound.penalty : solution.bound.makespan);
  const double gap = cost > 0 ? (cost - bound) / cost : 0;
  if (arguments.json) {
    print(schedule_json(schedule, fmt::format(R"(,"objective":"{}","lower_bound_s":{},"gap":{:.6f},"iterations":{})",
                                              by_tardiness ? "weighted_tardiness" : "makespan", bound / kSecond, gap,
                                              solution.iterations)));
    return print("\n");
  }
  arguments.csv ? print(schedule_csv(schedule, plant.zone)) : print_schedule(schedule, plant.zone);
  fmt::print(stderr, "Lower bound on the {}: {} s, gap {:.1f}%{}. Searched {} iterations in {:.2f} s.\n",
             by_tardiness ? "weighted tardiness" : "makespan", bound / kSecond, 100 * gap, gap == 0 ? " (optimal)" : "",
             solution.iterations, in_seconds(took));
}

/// Of the default settings file, a solve takes only how sheets are read, and only if the file is readable.
Configuration configuration_for(const SettingFlags& flags, const FileArguments& input) {
  if (!flags.config.empty()) return Configuration::load(flags);
  // GCC 12 frees the settings twice if an initialiser beside them throws.
  Configuration own;
  if (input.timezone.empty()) own.zone = system_zone();
  try {
    own.settings.sheets = Configuration::load_files(flags).settings.sheets;
  } catch (const SettingsError& error) {
    if (isatty(STDERR_FILENO) != 0) fmt::print(stderr, "batsched: warning: {}; it is left aside\n", error.what());
  }
  return own;
}

}  // namespace

int solve_command(const SettingFlags& flags, const SolveArguments& arguments) {
  const auto began = SolveClock::now();
  const FileArguments& input = arguments.file;
  Moment now;
  const Plant plant = from_file(input.path, [&](const std::string& bytes) {
    ProblemFile file = read_problem(bytes, input.path, file_options(input, configuration_for(flags, input)));
    print_remarks(input.path, file, arguments.json);
    now = file.now;
    file.warnings.clear();
    Plant whole = plant_of(file);
    print_warnings(input.path, file.warnings);
    return whole;
  });
  const Time reading = since(began);

  Solution solution;
  {
    ProgressLine progress(began);
    SearchOptions options{algorithm_named(arguments.algorithm).value_or(Algorithm::kBat),
                          arguments.threads > 0 ? arguments.threads : usable_threads(), arguments.seed};
    options.on_progress = [&](const Cost& cost) { progress.note(cost); };
    solution = solve_once(plant, now, options, [&] {
      Budget budget;
      // Checking and writing the plan take about as long as preparing it did, and the limit covers them too.
      const Time reserve = 2 * (since(began) - reading) + reading / 2;
      if (arguments.time_limit || arguments.iterations == 0)
        budget = timed_budget(arguments.time_limit.value_or(kSecond) - since(began) - reserve);
      budget.iterations = arguments.iterations;
      return budget;
    });
  }
  print_solution(solution, plant, arguments, since(began));
  if (!arguments.gantt.empty()) write_chart(arguments.gantt, gantt_svg(solution.schedule, plant));
  return 0;
}

}  // namespace batsched

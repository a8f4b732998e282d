// Measurements that need the library and not the binary. Run it through scripts/benchmark.
#include <fmt/format.h>

#include <ctime>
#include <filesystem>
#include <fstream>

#include "daemon/files/problem_file.h"
#include "daemon/formats/event_json.h"
#include "daemon/service/engine.h"
#include "scheduler/planning/solve_once.h"
#include "scheduler/search/bat/population.h"
#include "scheduler/simulation/simulation.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

void print_cost(double tardiness, double makespan) {
  fmt::print("{} ", (tardiness > 0 ? tardiness : makespan) / kSecond);
}

/// Prints the cost with the dispatch rules alone, with walks from restarts, and with the flight, each within a second.
void compare_flight(const std::string& path, std::uint64_t seed) {
  ProblemFile file = read_problem(read_file(path), path, {});
  const Plant plant = plant_of(file);
  const auto [snapshot, first] = Planner(kOneShot).first_plan(plant, file.now);
  const SearchOptions by_rules{.threads = 2, .seed = seed, .budget = timed_budget(kSecond)};
  Population population(snapshot.keyed->problem, by_rules);
  population.initialize({first});
  print_cost(population.best().cost.penalty, population.best().cost.makespan);
  for (const bool flight : {false, true}) {
    const Schedule schedule = solve_once(plant, file.now, {.threads = 2, .seed = seed, .flight = flight}, [] {
                                return timed_budget(kSecond);
                              }).schedule;
    print_cost(schedule.weighted_tardiness, static_cast<double>(schedule.makespan));
  }
}

/// After every tenth piece of news in a simulated run: warm bats with a tenth of the iterations of cold ones.
void compare_warmth(const char* name, const Policy& policy) {
  constexpr std::int64_t kColdIterations = 2000;
  std::vector<double> ratios;
  int news = 0;
  Replanning replanning{.policy = policy, .search = {.budget = {kColdIterations / 10}}};
  replanning.observer = [&](const SearchJob& job) {
    if (++news % 10 != 0 || job.keyed->problem.size() < 20) return;
    const Cost warm = job.run(replanning.search).cost;
    const Cost cold = job.run({.budget = {kColdIterations}}, false).cost;
    ratios.push_back(cold.penalty > 0 ? warm.penalty / cold.penalty : warm.makespan / cold.makespan);
  };
  simulate_planner(make_scenario(built_in_plant(), {.orders = 500}, 1), replanning);
  std::sort(ratios.begin(), ratios.end());
  fmt::print(
      "{}, {} events: cost of warm bats after {} iterations / cold ones after {}: median {:.3f}, as good in {}%\n",
      name, ratios.size(), kColdIterations / 10, kColdIterations, ratios[ratios.size() / 2],
      100 * (std::upper_bound(ratios.begin(), ratios.end(), 1) - ratios.begin()) / ratios.size());
}

double megabytes_in(const char* file, std::string_view name, double unit) {
  std::ifstream counters(file);
  double value = 0;
  for (std::string word; counters >> word;) {
    if (word == name) counters >> value;
  }
  return value * unit / 1e6;
}

/// The daemon's engine on a real database, with the simulated floor as its gateways and a virtual clock.
void run_a_year(const std::string& database) {
  const Scenario scenario =
      make_scenario(built_in_plant(), {.orders = 22'000, .load = 0.8, .products = true, .wrong = 2}, 1);
  Configuration configuration;
  configuration.settings.database.path = database;
  configuration.settings.learn.apply = true;
  const CrashLog crashes(database);
  Writer writer(database);
  Engine engine(writer, crashes, configuration);
  Floor floor(scenario, kSimulationStart);
  engine.resume({kSimulationStart}, "start");

  constexpr Time kPeriod = 30 * kDay;
  std::int64_t events = 0;
  double written = 0;
  std::int64_t events_before = 0;
  std::clock_t taking = 0;
  fmt::print(
      "| day | events | file, MB | WAL, MB | memory, MB | written a day, MB | CPU an event, ms "
      "|\n|---|---|---|---|---|---|---|\n");
  for (Time age = 0, report = kPeriod; report <= 12 * kPeriod && !floor.done();) {
    const Clocks now{kSimulationStart + age, Age(age)};
    floor.advance(now.wall);
    engine.tick(now);
    floor.follow(engine.planner().schedule());
    const std::vector<Event> news = floor.take_events();
    for (const Event& event : news) {
      Json json = event_json(event);
      json["event_id"] = ++events;
      writer.receive({{{.received = now.wall, .topic = "batsched/events", .payload = json_text(json)}}});
    }
    taking -= std::clock();
    const bool revised = engine.take_inbox(now).revised;
    taking += std::clock();
    if (revised) engine.take_found(engine.planner().search_job().run({.budget = {30}}), now);
    if (news.empty())
      age = std::min({floor.next_moment(), engine.planner().next_slide(engine.plant()), now.wall + kHour}) -
            kSimulationStart;
    if (age < report) continue;
    const auto size = [&](const char* suffix) {
      return static_cast<double>(std::filesystem::file_size(database + suffix)) / 1e6;
    };
    const double before = std::exchange(written, megabytes_in("/proc/self/io", "wchar:", 1));
    fmt::print("| {} | {} | {:.1f} | {:.1f} | {:.1f} | {:.0f} | {:.2f} |\n", report / kDay, events, size(""),
               size("-wal"), megabytes_in("/proc/self/status", "VmRSS:", 1024), (written - before) / 30,
               1000.0 * static_cast<double>(std::exchange(taking, 0)) / CLOCKS_PER_SEC /
                   static_cast<double>(events - events_before));
    events_before = events;
    report += kPeriod;
  }
}

/// Prints the seconds and the peak megabytes from the file to a checked shop.
void time_reading(const std::string& path) {
  const auto began = std::chrono::steady_clock::now();
  ProblemFile file = read_problem(read_file(path), path, {.present = kSimulationStart});
  const Plant plant = plant_of(file);
  fmt::print("{} {}\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count(),
             megabytes_in("/proc/self/status", "VmHWM:", 1024));
}

}  // namespace
}  // namespace batsched

int main(int count, char** arguments) {
  const std::vector<std::string> words(arguments + 1, arguments + count);
  if (count == 4 && words[0] == "flight") {
    batsched::compare_flight(words[1], std::stoull(words[2]));
  } else if (count == 2 && words[0] == "warmth") {
    batsched::compare_warmth("default calm", {});
    batsched::compare_warmth("moves are free", {.min_gain = 0, .move_cost = 0});
  } else if (count == 3 && words[0] == "read") {
    batsched::time_reading(words[1]);
  } else if (count == 3 && words[0] == "year") {
    batsched::run_a_year(words[1]);
  } else {
    fmt::print(stderr, "usage: library_benchmarks flight FILE SEED | warmth | read FILE | year DATABASE\n");
    return 2;
  }
}

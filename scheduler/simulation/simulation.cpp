#include "scheduler/simulation/simulation.h"

#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"
#include "scheduler/simulation/side_by_side.h"
#include "scheduler/simulation/virtual_daemon.h"

namespace batsched {
namespace {

void require_progress(Moment next) {
  if (next > kSimulationStart + limits::kHorizon)
    throw InputError("", "the simulated plant cannot finish its orders; `solve` says what cannot be planned");
}

}  // namespace

Realised simulate_rule(const Scenario& scenario, const RuleSettings& settings, std::size_t most_open) {
  Floor floor(scenario, kSimulationStart);
  Dispatcher dispatcher(floor, settings);
  for (Moment now = kSimulationStart; !floor.done(); now = floor.next_moment()) {
    require_progress(now);
    floor.advance(now);
    if (floor.plant().orders.size() > most_open) return {.load = 1};
    dispatcher.dispatch(now);
    floor.take_events();
  }
  return floor.realised();
}

RuleSettings tuned_atc(const std::vector<Scenario>& scenarios, int threads) {
  const std::vector<std::pair<double RuleSettings::*, std::vector<double>>> ranges{
      {&RuleSettings::setup_scale, {0.25, 0.5, 1, 2, 4}},
      {&RuleSettings::slack_scale, {0.5, 1, 2, 3, 5, 8, 16}},
      {&RuleSettings::lead_factor, {1, 1.5, 2, 3}},
      {&RuleSettings::lookahead, {-1, 0, 0.15, 0.4}},
      {&RuleSettings::patience, {0, 0.15, 0.4, 1}}};
  std::vector<RuleSettings> tried;
  RuleSettings best{Rule::kAtc};
  double least = std::numeric_limits<double>::infinity();
  const auto gains = [&](const RuleSettings& settings) {
    if (std::ranges::find(tried, settings) != tried.end()) return false;
    tried.push_back(settings);
    double sum = 0;
    for (const Realised& run : side_by_side(
             threads, scenarios.size(), [&](std::size_t index) { return simulate_rule(scenarios[index], settings); }))
      sum += run.weighted_tardiness;
    if (sum >= least) return false;
    least = sum;
    best = settings;
    return true;
  };
  for (bool gained = gains(best); std::exchange(gained, false);) {
    for (const auto& [setting, values] : ranges) {
      for (const double value : values) {
        RuleSettings varied = best;
        varied.*setting = value;
        gained |= gains(varied);
      }
    }
  }
  return best;
}

Replanned simulate_planner(const Scenario& scenario, const Replanning& replanning) {
  Floor floor(scenario, kSimulationStart);
  VirtualDaemon daemon(scenario, replanning);
  for (Moment now = kSimulationStart; !floor.done(); now = std::min(floor.next_moment(), daemon.next_expiry())) {
    require_progress(now);
    floor.advance(now);
    std::vector<Event> events = floor.take_events();
    if (events.empty() && daemon.next_expiry() > now) {
      floor.follow(daemon.schedule());
      events = floor.take_events();
    }
    while (!events.empty() || daemon.next_expiry() <= now) {
      daemon.hear(events, now);
      floor.advance(now);
      floor.follow(daemon.schedule());
      events = floor.take_events();
    }
  }
  daemon.tally.realised = floor.realised();
  const WallCalendar calendar = calendar_of(scenario.zone, scenario.machines);
  for (const auto& [order, end, safe_end] : daemon.quoted) {
    const Moment real_end = floor.ends().at(order);
    daemon.tally.promises.push_back({calendar.open_clock(safe_end) - calendar.open_clock(end),
                                     calendar.open_clock(real_end) - calendar.open_clock(end), real_end <= safe_end});
  }
  return daemon.tally;
}

}  // namespace batsched

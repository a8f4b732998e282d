#include "scheduler/search/bat/race.h"

namespace batsched {
namespace {

// Shares of the budget.
constexpr double kRaceShare = 0.012;
constexpr double kFinalShare = 0.05;
constexpr double kLastTouchesForMakespan = 0.08;
constexpr double kLastTouchesForTardiness = 0.2;  // It gains more where orders overtake each other.
/// Of the time left, for the second of two exact walks that the race cannot tell apart.
constexpr double kShareAfterADraw = 0.3;
/// An exact walk leads if it gains this share of what the best rough cut does.
constexpr double kNearlyAsGood = 0.8;
/// A rough cut gets into the final with this share of it.
constexpr double kClose = 0.3;
/// An exact walk takes over from a rough cut if it shortens that one's plan by this share at once.
constexpr double kWorthTheRest = 0.006;

constexpr double kRaceLoudness = 0.6;
constexpr double kLastTouchesLoudness = 0.13;

struct Runner {
  Walk walk = Walk::kAnnealing;
  double gain = 0;
};

double gain_of(Goal goal, const Cost& before, const Cost& after) {
  constexpr double kOutweighs = 1000;
  const double penalty = kOutweighs * (before.pin_delay - after.pin_delay) + before.penalty - after.penalty;
  return std::max(0.0, goal == Goal::kTardiness ? penalty : kOutweighs * penalty + before.makespan - after.makespan);
}

/// The runners, the best first. Of two that gain the same, the earlier walk is.
std::vector<Runner> race(Population& population, Goal goal, std::span<const Walk> walks, double share) {
  const Plan start = population.best();
  std::vector<Runner> runners;
  for (std::size_t first = 0; first < walks.size() && !population.has_reached(goal); first += population.threads()) {
    const std::span heat = walks.subspan(first, std::min(population.threads(), walks.size() - first));
    const std::vector<Plan> found =
        population.walk_all(goal, heat, population.used() + share, [&](int /*thread*/, Plan& plan, Random& /*random*/) {
          plan = start;
          return kRaceLoudness;
        });
    for (std::size_t thread = 0; thread < heat.size(); ++thread)
      runners.push_back({heat[thread], gain_of(goal, start.cost, found[thread].cost)});
  }
  if (population.best().cost < start.cost) population.bats.front().plan = population.best();
  std::ranges::stable_sort(runners, std::greater(), &Runner::gain);
  return runners;
}

/// A sprint does not tell which of two rough cuts goes further, so two that are close run again for longer.
Walk best_rough_cut(Population& population, Goal goal, const std::vector<Runner>& runners) {
  std::vector<Walk> close;
  for (const Runner& runner : runners) {
    if (is_rough_cut(runner.walk) && runner.gain >= kClose * runners[0].gain && close.size() < 2)
      close.push_back(runner.walk);
  }
  if (close.size() == 1) return close[0];
  const std::vector<Runner> finalists = race(population, goal, close, kFinalShare);
  return finalists.empty() ? close[0] : finalists[0].walk;
}

}  // namespace

void race_and_run(Population& population, Goal goal, double until, const std::function<void(Walk, double)>& run_phase) {
  const std::vector<Walk> walks = population.walks_for(goal);
  if (population.used() >= until || population.has_reached(goal)) return;
  if (walks.size() == 1) return run_phase(walks[0], until);
  const std::vector<Runner> runners = race(population, goal, walks, kRaceShare);
  if (population.has_reached(goal)) return;
  std::vector<Runner> exact_walks = runners;
  std::erase_if(exact_walks, [](const Runner& runner) { return is_rough_cut(runner.walk); });
  const Runner exact = exact_walks.front();
  if (exact.gain >= kNearlyAsGood * runners[0].gain) {
    const bool is_a_draw = exact_walks.size() > 1 && exact_walks[1].gain == exact.gain;
    if (is_a_draw) run_phase(exact_walks[1].walk, std::lerp(population.used(), until, kShareAfterADraw));
    return run_phase(exact.walk, until);
  }

  const Walk rough_cut = best_rough_cut(population, goal, runners);
  const double last_share = goal == Goal::kMakespan ? kLastTouchesForMakespan : kLastTouchesForTardiness;
  const double last_touches = std::max(population.used(), until - last_share);
  run_phase(rough_cut, std::lerp(last_touches, population.used(), exact.gain / runners[0].gain));
  const Cost before = population.best().cost;
  if (population.has_reached(goal)) return;
  population.polish(goal, exact.walk, kLastTouchesLoudness, std::min(until, population.used() + kRaceShare));
  if (gain_of(goal, before, population.best().cost) > kWorthTheRest * before.makespan && goal == Goal::kMakespan) {
    population.bats.front().plan = population.best();
    return run_phase(exact.walk, until);
  }
  if (last_touches - population.used() > last_share) run_phase(rough_cut, last_touches);
  while (population.used() < until && !population.has_reached(goal))
    population.polish(goal, exact.walk, kLastTouchesLoudness, until);
}

}  // namespace batsched

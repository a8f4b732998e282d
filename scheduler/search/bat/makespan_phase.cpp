#include "scheduler/search/bat/makespan_phase.h"

#include "scheduler/search/bat/flight.h"

namespace batsched {
namespace {

constexpr double kLowestFrequency = 0.27;
constexpr double kHighestFrequency = 0.45;
constexpr double kFirstInertia = 0.4;
constexpr double kLastInertia = 0.1;
constexpr double kLoudnessDecay = 0.9;
constexpr double kPulseGrowth = 0.8;
constexpr double kCrowdingShare = 0.035;  // Plans that differ in fewer of their tasks count as one place.

constexpr double kFewestBats = 3;
constexpr double kMostBats = 16;
constexpr double kLaterLoudness = 0.8;
// In a shop of fewer tasks all bats soon sit in one place, so the fewer, the more often one is thrown elsewhere.
constexpr double kTinyShop = 30;
constexpr double kPerturbedLoudness = 0.6;
// The chance that a bat flies toward the best one and not any other.
constexpr double kFirstPullOfBest = 0.3;
constexpr double kLastPullOfBest = 0.8;

}  // namespace

void MakespanPhase::round() {
  std::vector<Bat>& bats = population_.bats;
  const double began = population_.used();
  const auto bat_of = [&](int thread) -> Bat& { return bats[(turn_ + thread) % bats.size()]; };
  std::vector<Plan> found = population_.walk_all(
      Goal::kMakespan, {&walk_, 1}, until_,
      [&](int thread, Plan& start, Random& random) { return move(bat_of(thread), start, random, began); });
  for (int thread = 0; thread < std::ssize(found); ++thread) land(bat_of(thread), std::move(found[thread]));
  turn_ += population_.threads();
  if (turn_ < bats.size() && rounds_++ > 0) return;
  // The population shrinks so that each bat left can still take several walks.
  const auto wanted = static_cast<std::size_t>(
      std::clamp(1.2 * std::sqrt(population_.walks_left(began, until_)), kFewestBats, kMostBats));
  if (turn_ < bats.size()) {
    if (wanted < bats.size()) bats.resize(std::max(wanted, population_.threads()));
  } else {
    population_.keep_best_bats(wanted);
    turn_ = 0;
  }
}

double MakespanPhase::move(Bat& bat, Plan& start, Random& random, double progress) const {
  const Problem& problem = population_.problem;
  const std::vector<Bat>& bats = population_.bats;
  if (!bat.walked) {
    start = bat.plan;
    return bat.loudness;
  }
  if (population_.options.flight && problem.size() < kTinyShop && random.chance(1 - problem.size() / kTinyShop)) {
    start = perturb(problem, random.pick(bats).plan, random);
    return kPerturbedLoudness;
  }
  if (!population_.options.flight || bat.repeated) {
    start = population_.plan_by_rule(random);
    return 1;
  }
  if (random.uniform() > bat.pulse_rate) {
    start = bats[random.below((bats.size() + 1) / 2)].plan;
    return mean_loudness() * kLaterLoudness;
  }
  const Plan* guide = random.chance(std::lerp(kFirstPullOfBest, kLastPullOfBest, progress)) ? &population_.best()
                                                                                            : &random.pick(bats).plan;
  int gap = distance(problem, bat.plan, *guide);
  for (int tries = 0; tries < 3 && gap <= too_close(); ++tries) {
    guide = &random.pick(bats).plan;
    gap = distance(problem, bat.plan, *guide);
  }
  Plan stranger;
  if (gap <= too_close()) {
    guide = &(stranger = dispatch(problem, population_.scale, DispatchRule::random(random), random));
    gap = std::max(1, distance(problem, bat.plan, stranger));
  }
  const double inertia = std::lerp(kFirstInertia, kLastInertia, progress);
  bat.velocity = inertia * bat.velocity + gap * random.uniform(kLowestFrequency, kHighestFrequency);
  start = relink(problem, bat.plan, *guide, std::min(0.7, bat.velocity / gap), random);
  return bat.loudness * kLaterLoudness;
}

/// A bat takes a better place, unless another sits there already.
void MakespanPhase::land(Bat& bat, Plan found) const {
  const auto rank = [](const Cost& cost) { return std::tie(cost.pin_delay, cost.penalty, cost.makespan); };
  const std::vector<Bat>& bats = population_.bats;
  const bool first_walk = !std::exchange(bat.walked, true);
  bat.repeated = found.cost.penalty > population_.bound.penalty &&
                 std::any_of(bats.begin(), bats.end(),
                             [&](const Bat& other) { return other.plan.cost.penalty == found.cost.penalty; });
  if (rank(found.cost) > rank(bat.plan.cost)) return;
  const auto crowds = [&](const Bat& other) {
    return &other != &bat && rank(other.plan.cost) <= rank(found.cost) &&
           distance(population_.problem, other.plan, found) <= too_close();
  };
  if (!first_walk && std::any_of(bats.begin(), bats.end(), crowds)) return;
  if (rank(found.cost) < rank(bat.plan.cost)) {
    bat.loudness = std::max(0.5, bat.loudness * kLoudnessDecay);
    bat.pulse_rate = Bat::kFullPulseRate * (1 - std::exp(-kPulseGrowth * ++bat.successes));
  }
  bat.plan = std::move(found);
}

int MakespanPhase::too_close() const {
  const Problem& problem = population_.problem;
  return static_cast<int>(kCrowdingShare * static_cast<double>(problem.tasks.size() - problem.frozen.size()));
}

double MakespanPhase::mean_loudness() const {
  double sum = 0;
  for (const Bat& bat : population_.bats) sum += bat.loudness;
  return sum / static_cast<double>(population_.bats.size());
}

}  // namespace batsched

#include "scheduler/search/bat/tardiness_phase.h"

#include "scheduler/search/bat/flight.h"

namespace batsched {
namespace {

// The population grows with the root of the number of walks, so that its generations do too.
constexpr double kBatsPerRootOfWalks = 1.1;
constexpr double kLargestPopulation = 64;
constexpr double kFirstRoom = 0.35;  // A share of the drift between the first bats.
// A velocity is a frequency drawn from this range.
constexpr double kLeastBorrowed = 0.3;
constexpr double kMostBorrowed = 0.5;
constexpr double kLoudnessAfterFlight = 0.75;
constexpr double kLoudnessAfterPerturbing = 0.7;
constexpr double kMostPerturbations = 10;
constexpr double kExpediteChance = 0.3;
constexpr double kLoudnessAfterExpediting = 0.4;
constexpr double kFreshPulseRate = 0.92;
constexpr double kPulseAfterRepeat = 0.5;
constexpr double kMostPerturbedOrders = 0.7;  // A share, for a bat that has only found known plans.

}  // namespace

TardinessPhase::TardinessPhase(Population& population, Walk walk, double until)
    : population_(population), walk_(walk), until_(until), wanted_(population.threads()) {
  // The tuned rule's plans are much alike, and one for each thread is enough.
  std::size_t by_rule = 0;
  std::erase_if(population.bats, [&](const Bat& bat) { return bat.by_rule && ++by_rule > population.threads(); });
}

void TardinessPhase::round() {
  std::vector<Bat>& bats = population_.bats;
  const double began = population_.used();
  const bool growing = walked_ < wanted_;
  std::vector<std::size_t> movers(population_.threads());
  std::vector<Plan> found =
      population_.walk_all(Goal::kTardiness, {&walk_, 1}, until_, [&](int thread, Plan& start, Random& random) {
        if (growing) return settle_in(walked_ + thread, start, random);
        movers[thread] = random.below(bats.size());
        return move(bats[movers[thread]], start, random, began);
      });
  if (!growing) {
    for (std::size_t thread = 0; thread < found.size(); ++thread)
      land(bats[movers[thread]], std::move(found[thread]), began);
    return;
  }
  bats.resize(std::max(bats.size(), walked_ + found.size()));
  for (Plan& plan : found)
    bats[walked_++] = {.plan = std::move(plan), .loudness = kLoudnessAfterFlight, .pulse_rate = kFreshPulseRate};
  const double walks = static_cast<double>(walked_) + population_.walks_left(began, until_);
  wanted_ = static_cast<std::size_t>(std::clamp(kBatsPerRootOfWalks * std::sqrt(walks), 2.0, kLargestPopulation));
  if (walked_ >= wanted_) first_drift_ = mean_drift();
}

/// The first walk of a bat that a rule has made, or of a new one.
double TardinessPhase::settle_in(std::size_t index, Plan& start, Random& random) const {
  if (index < population_.bats.size()) {
    start = population_.bats[index].plan;
    return population_.bats[index].loudness;
  }
  start = population_.is_mostly_settled() ? perturb(population_.problem, population_.best(), random)
                                          : population_.plan_by_rule(random);
  return 1;
}

double TardinessPhase::move(const Bat& bat, Plan& start, Random& random, double progress) const {
  const Problem& problem = population_.problem;
  if (!population_.options.flight) {
    start = population_.plan_by_rule(random);
    return 1;
  }
  if (random.chance(kExpediteChance)) {
    start = expedite(problem, random.chance(0.5) ? population_.best() : bat.plan, random);
    return kLoudnessAfterExpediting;
  }
  if (!random.chance(bat.pulse_rate)) {
    start = bat.plan;
    const double most = kMostPerturbedOrders * (1 - bat.pulse_rate) * static_cast<double>(problem.jobs.size());
    for (int left = 1 + static_cast<int>(random.uniform(0, std::min(most, kMostPerturbations))); left > 0; --left)
      start = perturb(problem, start, random);
    return kLoudnessAfterPerturbing;
  }
  const Plan* guide = random.chance(progress) ? &population_.best() : &random.pick(population_.bats).plan;
  for (int tries = 0; tries < 3 && guide->cost == bat.plan.cost; ++tries) guide = &random.pick(population_.bats).plan;
  start = borrow_orders(problem, bat.plan, *guide, random.uniform(kLeastBorrowed, kMostBorrowed), random);
  return kLoudnessAfterFlight;
}

void TardinessPhase::land(Bat& bat, Plan found, double progress) {
  const double room = kFirstRoom * first_drift_ * (1 - progress);
  Bat* rival = nullptr;
  for (Bat& other : population_.bats) {
    const bool repeated = other.plan.cost.penalty == found.cost.penalty;
    if (!repeated && drift(other.plan, found) > room) continue;
    if (repeated) bat.pulse_rate *= kPulseAfterRepeat;
    if (other.plan.cost <= found.cost) return;
    if (rival == nullptr || other.plan.cost > rival->plan.cost) rival = &other;
  }
  if (rival == nullptr)
    rival = &*std::ranges::max_element(population_.bats, {}, [](const Bat& other) { return other.plan.cost; });
  if (found.cost >= rival->plan.cost) return;
  if (found.cost.penalty < rival->plan.cost.penalty) rival->pulse_rate = kFreshPulseRate;
  rival->plan = std::move(found);
}

double TardinessPhase::mean_drift() const {
  const std::vector<Bat>& bats = population_.bats;
  double sum = 0;
  for (std::size_t bat = 0; bat < bats.size(); ++bat) sum += drift(bats[bat].plan, bats[(bat + 1) % bats.size()].plan);
  return sum / static_cast<double>(bats.size());
}

}  // namespace batsched

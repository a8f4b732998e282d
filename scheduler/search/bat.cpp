#include "scheduler/search/bat.h"

#include <deque>

#include "scheduler/search/dispatch_rule.h"
#include "scheduler/search/flight.h"
#include "scheduler/search/lower_bound.h"
#include "scheduler/search/thread_team.h"
#include "scheduler/search/walker.h"

namespace batsched {
namespace {

constexpr double kLowestFrequency = 0.27;
constexpr double kHighestFrequency = 0.45;
constexpr double kFirstInertia = 0.4;
constexpr double kLastInertia = 0.1;
constexpr double kLoudnessDecay = 0.9;
constexpr double kFullPulseRate = 0.95;
constexpr double kPulseGrowth = 0.8;
constexpr double kCrowdingShare = 0.035;  // Plans that differ in fewer of their tasks count as one place.

constexpr int kFewestBats = 3;
constexpr int kMostBats = 16;
// A walk from a plan that is good already is quieter than a first one.
constexpr double kWarmLoudness = 0.5;
constexpr double kSettledLoudness = 0.8;
constexpr double kLaterLoudness = 0.8;
constexpr double kStrayLoudness = 0.6;
// The chance that a bat flies toward the best one and not any other.
constexpr double kFirstPullOfBest = 0.3;
constexpr double kLastPullOfBest = 0.8;

// Shares of the budget at which each phase ends.
constexpr double kSeedingEnds = 0.06;
constexpr double kAmpleCrewsEnd = 0.12;
constexpr double kTardinessEnds = 0.96;
constexpr double kMakespanEnds = 0.98;

struct Bat {
  Plan plan;
  double velocity = 0;  ///< In tasks, as `distance` counts them.
  double loudness = 1;
  double pulse_rate = kFullPulseRate / 2;
  int successes = 0;
  bool walked = false;
  bool echoed = false;  ///< Its last walk only found again what the colony knew.
};

class Colony {
 public:
  Colony(const Problem& problem, const SearchOptions& options)
      : problem_(problem), options_(options), scale_(problem), bound_(lower_bound(problem)), threads_(options.threads) {
    Random seeds(options.seed);
    for (int thread = 0; thread < options.threads; ++thread)
      walkers_.emplace_back(problem, scale_, bound_, seeds.next());
  }

  SearchResult run(std::vector<Plan> warm) {
    hatch(std::move(warm));
    if (problem_.frozen.size() < problem_.tasks.size()) {
      const auto on_time = [&] { return best_.cost.pin_delay == 0 && best_.cost.penalty <= bound_.penalty; };
      while (used() < kTardinessEnds && !on_time()) round(Goal::kTardiness, kTardinessEnds);
      while (used() < kMakespanEnds && on_time() && !meets(best_.cost, bound_)) round(Goal::kMakespan, kMakespanEnds);
      if (!on_time()) polish(Goal::kMakespan, kMakespanEnds);
      polish(Goal::kCompletion, 1);
    }
    SearchResult result{{best_}, bound_, total_iterations_};
    for (Bat& bat : bats_) {
      if (bat.plan.cost != best_.cost) result.plans.push_back(std::move(bat.plan));
    }
    return result;
  }

 private:
  double used() const { return options_.budget.used(iterations_); }

  void consider(const Plan& plan) {
    if (plan.cost >= best_.cost) return;
    best_ = plan;
    if (options_.on_progress) options_.on_progress(best_.cost);
  }

  /// The first bats: the warm ones, and the best that dispatch rules give while their parameters are tuned.
  void hatch(std::vector<Plan> warm) {
    for (Plan& plan : warm) {
      consider(plan);
      bats_.push_back({.plan = std::move(plan), .loudness = scale_.has_homes ? kSettledLoudness : kWarmLoudness});
    }
    Cost best_by_rule;
    std::vector<DispatchRule> rules(walkers_.size());
    std::vector<Plan> plans(walkers_.size());
    // A rule knows nothing of settled work, so its plan cannot pay for the moves once most work is settled.
    const auto settled = std::count_if(problem_.tasks.begin(), problem_.tasks.end(),
                                       [](const Task& task) { return task.home_machine != kNone; });
    const int rounds =
        !warm.empty() && scale_.has_homes && 5 * settled > 4 * problem_.size() ? 0 : 10 + problem_.size() / 4;
    for (int round = 0; round < rounds && (bats_.empty() || (used() < kSeedingEnds && !meets(best_.cost, bound_)));
         ++round) {
      threads_.run([&](int thread) {
        Random& random = walkers_[thread].random();
        if (round + thread > 0)
          rules[thread] = random.chance(round < 4 ? 0 : 0.7) ? rule_.varied(random) : DispatchRule::random(random);
        plans[thread] = dispatch(problem_, scale_, rules[thread], random);
      });
      count(std::vector<std::int64_t>(walkers_.size(), 50));
      for (std::size_t thread = 0; thread < plans.size(); ++thread) {
        if (plans[thread].cost < best_by_rule) {
          best_by_rule = plans[thread].cost;
          rule_ = rules[thread];
        }
        consider(plans[thread]);
        bats_.push_back({std::move(plans[thread])});
      }
      keep_best_bats(kMostBats);
    }
    keep_best_bats(kMostBats);
    while (bats_.size() < walkers_.size()) bats_.push_back(bats_.front());
  }

  void keep_best_bats(std::size_t count) {
    std::stable_sort(bats_.begin(), bats_.end(), [](const Bat& a, const Bat& b) { return a.plan.cost < b.plan.cost; });
    if (bats_.size() > count) bats_.resize(std::max(count, walkers_.size()));
  }

  void count(const std::vector<std::int64_t>& done) {
    iterations_ += std::max<std::int64_t>(1, *std::max_element(done.begin(), done.end()));
    for (const std::int64_t iterations : done) total_iterations_ += iterations;
  }

  /// Every thread walks once, from the plan that `begin` gives it. Gives what they found.
  template <class Begin>
  std::vector<Plan> walk_all(Goal goal, std::int64_t length, double until, Begin begin) {
    std::vector<Plan> plans(walkers_.size());
    std::vector<std::int64_t> done(walkers_.size());
    std::atomic<bool> round_over = false;
    const bool race = options_.budget.iterations == 0 && walkers_[0].walks_by_tabu(goal);
    threads_.run([&](int thread) {
      const double loudness = begin(thread, plans[thread]);
      Stint stint(options_.budget, iterations_, length, until, race ? &round_over : nullptr);
      walkers_[thread].walk(plans[thread], goal, loudness, best_.cost, stint);
      done[thread] = stint.done();
      if (done[thread] >= length || meets(plans[thread].cost, bound_)) stint.finish();
    });
    count(done);
    for (const Plan& plan : plans) consider(plan);
    return plans;
  }

  void round(Goal goal, double until) {
    const double began = used();
    const auto bat_of = [&](int thread) -> std::size_t { return (turn_ + thread) % bats_.size(); };
    std::vector<Plan> found = walk_all(goal, walkers_[0].natural_length(goal), until, [&](int thread, Plan& plan) {
      return move(bats_[bat_of(thread)], plan, walkers_[thread].random(), began);
    });
    for (int thread = 0; thread < std::ssize(found); ++thread) land(bats_[bat_of(thread)], std::move(found[thread]));
    turn_ += walkers_.size();
    if (turn_ < bats_.size() && rounds_++ > 0) return;
    // The colony shrinks so that each bat left can still take several walks.
    const double walks_left = static_cast<double>(walkers_.size()) * (until - used()) / std::max(1e-9, used() - began);
    const auto wanted = static_cast<std::size_t>(
        std::clamp(1.2 * std::sqrt(std::max(0.0, walks_left)), double{kFewestBats}, double{kMostBats}));
    if (turn_ < bats_.size()) {
      if (wanted < bats_.size()) bats_.resize(std::max(wanted, walkers_.size()));
    } else {
      keep_best_bats(wanted);
      turn_ = 0;
    }
  }

  /// Sets where the bat's next walk begins, and gives the loudness of that walk.
  double move(Bat& bat, Plan& start, Random& random, double progress) const {
    if (!bat.walked) {
      start = bat.plan;
      return bat.loudness;
    }
    if (options_.flight && scale_.size_share < 1 && random.chance(1 - scale_.size_share)) {
      start = stray(problem_, random.pick(bats_).plan, random);
      return kStrayLoudness;
    }
    if (!options_.flight || bat.echoed) {
      start = dispatch(problem_, scale_, rule_.varied(random), random);
      return 1;
    }
    if (random.uniform() > bat.pulse_rate) {
      start = bats_[random.below((bats_.size() + 1) / 2)].plan;
      return mean_loudness() * kLaterLoudness;
    }
    const Plan* guide =
        random.chance(std::lerp(kFirstPullOfBest, kLastPullOfBest, progress)) ? &best_ : &random.pick(bats_).plan;
    int gap = distance(problem_, bat.plan, *guide);
    for (int tries = 0; tries < 3 && gap <= too_close(); ++tries) {
      guide = &random.pick(bats_).plan;
      gap = distance(problem_, bat.plan, *guide);
    }
    Plan stranger;
    if (gap <= too_close()) {
      guide = &(stranger = dispatch(problem_, scale_, DispatchRule::random(random), random));
      gap = std::max(1, distance(problem_, bat.plan, stranger));
    }
    const double inertia = kFirstInertia + (kLastInertia - kFirstInertia) * progress;
    bat.velocity = inertia * bat.velocity + gap * random.uniform(kLowestFrequency, kHighestFrequency);
    start = relink(problem_, bat.plan, *guide, std::min(0.7, bat.velocity / gap), random);
    return bat.loudness * kLaterLoudness;
  }

  /// A bat takes a better place, unless another sits there already.
  void land(Bat& bat, Plan found) {
    const auto rank = [](const Cost& cost) { return std::tie(cost.pin_delay, cost.penalty, cost.makespan); };
    const bool first_walk = !std::exchange(bat.walked, true);
    bat.echoed = found.cost.penalty > bound_.penalty && std::any_of(bats_.begin(), bats_.end(), [&](const Bat& other) {
                   return other.plan.cost.penalty == found.cost.penalty;
                 });
    if (rank(found.cost) > rank(bat.plan.cost)) return;
    const auto crowds = [&](const Bat& other) {
      return &other != &bat && rank(other.plan.cost) <= rank(found.cost) &&
             distance(problem_, other.plan, found) <= too_close();
    };
    if (!first_walk && std::any_of(bats_.begin(), bats_.end(), crowds)) return;
    if (rank(found.cost) < rank(bat.plan.cost)) {
      bat.loudness = std::max(0.5, bat.loudness * kLoudnessDecay);
      bat.pulse_rate = kFullPulseRate * (1 - std::exp(-kPulseGrowth * ++bat.successes));
    }
    bat.plan = std::move(found);
  }

  /// One short, quiet walk round the best plan, for a lower part of its cost.
  void polish(Goal goal, double until) {
    if (used() >= until) return;
    const std::int64_t length = 10 * std::int64_t{std::min(problem_.size(), 300)} + 200;
    walk_all(goal, length, until, [&](int thread, Plan& plan) {
      plan = best_;
      return thread % 2 == 0 ? 0.3 : 1.0;
    });
  }

  int too_close() const {
    return static_cast<int>(kCrowdingShare * static_cast<double>(problem_.tasks.size() - problem_.frozen.size()));
  }

  double mean_loudness() const {
    double sum = 0;
    for (const Bat& bat : bats_) sum += bat.loudness;
    return sum / static_cast<double>(bats_.size());
  }

  const Problem& problem_;
  const SearchOptions& options_;
  Scale scale_;
  Cost bound_;
  std::deque<Walker> walkers_;
  std::vector<Bat> bats_;
  Plan best_;
  DispatchRule rule_;
  std::size_t turn_ = 0;
  int rounds_ = 0;
  std::int64_t iterations_ = 0;
  std::int64_t total_iterations_ = 0;
  ThreadTeam threads_;
};

/// Where a crew is shared, its packing hides from a walk what the machines' sequence costs. So the first bats come from
/// the shop as it would be with people to spare.
void add_bats_of_ample_crews(const Problem& problem, SearchOptions options, std::vector<Plan>& warm) {
  Problem ample = problem;
  ample.crewed = false;
  ample.crews = {};
  for (Task& task : ample.tasks) task.modes.clear();
  Budget& budget = options.budget;
  budget.iterations = static_cast<std::int64_t>(std::ceil(kAmpleCrewsEnd * static_cast<double>(budget.iterations)));
  if (budget.clock) budget.clock = [whole = budget.clock] { return whole() / kAmpleCrewsEnd; };
  options.on_progress = nullptr;
  for (Plan& plan : Colony(ample, options).run({}).plans) evaluate(problem, warm.emplace_back(std::move(plan)));
}

}  // namespace

SearchResult fly_bats(const Problem& problem, const SearchOptions& options, std::vector<Plan> warm) {
  if (const auto relay = Relay::of(problem); relay && relay->shares_a_crew())
    add_bats_of_ample_crews(problem, options, warm);
  return Colony(problem, options).run(std::move(warm));
}

}  // namespace batsched

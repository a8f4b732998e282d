#include "scheduler/search/bat/population.h"

#include "scheduler/search/lower_bound.h"

namespace batsched {
namespace {

constexpr int kMostFirstPlans = 16;
constexpr double kSeedingEnds = 0.06;  // A share of the budget.
// A walk from a plan that is good already is quieter than a first one.
constexpr double kWarmLoudness = 0.5;
constexpr double kSettledLoudness = 0.85;

}  // namespace

Population::Population(const Problem& its_problem, const SearchOptions& its_options)
    : problem(its_problem), options(its_options), scale(problem), bound(lower_bound(problem)), team_(options.threads) {
  Random seeds(options.seed);
  for (int thread = 0; thread < options.threads; ++thread) walkers_.emplace_back(problem, scale, bound, seeds.next());
}

void Population::initialize(std::vector<Plan> warm) {
  const int rounds = !warm.empty() && is_mostly_settled() ? 0 : 10 + problem.size() / 4;
  for (Plan& plan : warm) {
    consider(plan);
    bats.push_back({.plan = std::move(plan), .loudness = scale.has_homes ? kSettledLoudness : kWarmLoudness});
  }
  Cost best_by_rule;
  std::vector<DispatchRule> rules(threads());
  std::vector<Plan> plans(threads());
  for (int round = 0; round < rounds && (bats.empty() || (used() < kSeedingEnds && !meets(best_.cost, bound)));
       ++round) {
    team_.run([&](int thread) {
      Random& random = walkers_[thread].random();
      if (round + thread > 0)
        rules[thread] = random.chance(round < 4 ? 0 : 0.7) ? rule_.varied(random) : DispatchRule::random(random);
      plans[thread] = dispatch(problem, scale, rules[thread], random);
    });
    count(std::vector<std::int64_t>(threads(), 50));
    for (std::size_t thread = 0; thread < plans.size(); ++thread) {
      if (plans[thread].cost < best_by_rule) {
        best_by_rule = plans[thread].cost;
        rule_ = rules[thread];
      }
      consider(plans[thread]);
      bats.push_back({.plan = std::move(plans[thread]), .by_rule = true});
    }
    keep_best_bats(kMostFirstPlans);
  }
  keep_best_bats(kMostFirstPlans);
  while (bats.size() < threads()) bats.push_back(bats.front());
}

std::vector<Plan> Population::walk_all(Goal goal, std::span<const Walk> walks, double until, const Begin& begin,
                                       std::int64_t longest) {
  std::vector<Plan> plans(threads());
  std::vector<std::int64_t> done(threads());
  std::atomic<bool> round_over = false;
  const bool end_together = options.budget.iterations == 0 && walks.size() == 1 && walks[0] == Walk::kTabu;
  team_.run([&](int thread) {
    const double loudness = begin(thread, plans[thread], walkers_[thread].random());
    const Walk walk = walks[thread % walks.size()];
    const std::int64_t length = std::min(longest, walkers_[thread].natural_length(walk, goal, best_.cost));
    WalkBudget budget(options.budget, iterations_, length, until, end_together ? &round_over : nullptr);
    walkers_[thread].walk(walk, plans[thread], goal, loudness, best_.cost, budget);
    done[thread] = budget.done();
    if (done[thread] >= length || meets(plans[thread].cost, bound)) budget.finish();
  });
  count(done);
  for (const Plan& plan : plans) consider(plan);
  return plans;
}

void Population::polish(Goal goal, Walk walk, double loudness, double until) {
  walk_all(goal, {&walk, 1}, until, [&](int /*thread*/, Plan& start, Random& /*random*/) {
    start = best_;
    return loudness;
  });
}

void Population::tidy_up(Goal goal, double until) {
  if (used() >= until) return;
  const auto begin = [&](int thread, Plan& start, Random& /*random*/) {
    start = best_;
    return thread % 2 == 0 ? 0.3 : 1.0;
  };
  walk_all(goal, std::array{Walk::kAnnealing}, until, begin, 10 * std::int64_t{std::min(problem.size(), 300)} + 200);
}

void Population::adopt(std::vector<Plan> plans, std::int64_t iterations) {
  count(std::vector<std::int64_t>(threads(), iterations));
  for (Plan& plan : plans) {
    evaluate(problem, plan);
    consider(plan);
    bats.push_back({.plan = std::move(plan), .loudness = kWarmLoudness});
  }
  keep_best_bats(kMostFirstPlans);
}

bool Population::has_reached(Goal goal) const {
  return goal == Goal::kTardiness ? best_.cost.pin_delay == 0 && best_.cost.penalty <= bound.penalty
                                  : meets(best_.cost, bound);
}

void Population::keep_best_bats(std::size_t count) {
  std::stable_sort(bats.begin(), bats.end(), [](const Bat& a, const Bat& b) { return a.plan.cost < b.plan.cost; });
  if (bats.size() > count) bats.resize(std::max(count, threads()));
}

SearchResult Population::result() && {
  SearchResult result{{best_}, bound, total_iterations_};
  keep_best_bats(bats.size());
  for (Bat& bat : bats) {
    if (bat.plan.cost != best_.cost) result.plans.push_back(std::move(bat.plan));
  }
  return result;
}

bool Population::is_mostly_settled() const {
  const auto settled = std::count_if(problem.tasks.begin(), problem.tasks.end(),
                                     [](const Task& task) { return task.home_machine != kNone; });
  return scale.has_homes && 5 * settled > 4 * problem.size();
}

double Population::walks_left(double began, double until) const {
  const double now = used();
  return std::max(0.0, static_cast<double>(threads()) * (until - now) / std::max(1e-9, now - began));
}

void Population::consider(const Plan& plan) {
  if (plan.cost >= best_.cost) return;
  best_ = plan;
  if (options.on_progress) options.on_progress(best_.cost);
}

void Population::count(const std::vector<std::int64_t>& done) {
  iterations_ += std::max<std::int64_t>(1, *std::max_element(done.begin(), done.end()));
  for (const std::int64_t iterations : done) total_iterations_ += iterations;
}

}  // namespace batsched

#include <gmock/gmock.h>

#include "scheduler/compile/checked_schedule.h"
#include "scheduler/search/bat/flight.h"
#include "scheduler/search/dispatch_rule.h"
#include "scheduler/search/search.h"
#include "scheduler/timing/timetable.h"
#include "tests/scheduler/random_shop.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class SearchTest : public testing::TestWithParam<int> {
 protected:
  static constexpr int kFirstCrewedSeed = 36;

  /// Of every third seed only the makespan problem is left.
  const Problem& draw(int machines, int orders, int operations) {
    RandomShop draw(GetParam(), machines, orders, GetParam() < kFirstCrewedSeed ? 0 : machines - 1);
    const bool tiny = orders * operations <= 6;  // Exhaustive search must try every choice of people.
    for (Resource resource : draw.resources(kMonday + 6 * kHour)) {
      if (tiny) resource.count = std::min(resource.count, resource.id == "R0" ? 2 : 1);
      shop.apply({event::Set<Resource>{resource}});
    }
    const bool plain = GetParam() % 3 == 0;
    for (int number = 0; number < machines; ++number) {
      Machine machine = draw.machine(number, kMonday + 6 * kHour);
      if (plain) machine.shifts.clear(), machine.closed.clear();
      shop.apply({event::Set<Machine>{machine}});
    }
    for (int number = 0; number < orders; ++number) {
      Order order = draw.order(number, operations, kMonday + 6 * kHour);
      if (plain) order.due.reset();
      for (Operation& operation : order.routing.operations) {
        if (tiny && operation.needs.size() > 1) operation.needs.pop_back();
      }
      shop.apply({event::SetOrder{order}});
    }
    if (GetParam() % 6 == 1) shop.apply({event::Pin{{"O1", "2", "M0"}, kMonday + 7 * kHour}});
    snapshot = Planner(kOneShot).first_plan(shop.plant(), kMonday + 6 * kHour).first;
    return snapshot.keyed->problem;
  }

  Shop shop;
  Snapshot snapshot;
};

/// Every choice of lanes, with the setup early or late, and with a batch that waits or not.
std::vector<PlacementHint> every_hint(const Problem& problem, const Timetable& timetable, int task, int option) {
  std::vector<PlacementHint> hints(1);
  const auto vary = [&](const auto& values, auto set) {
    for (const PlacementHint& hint : std::exchange(hints, {})) {
      for (const auto value : values) set(hints.emplace_back(hint), value);
    }
  };
  const std::span<const Requirement> requirements = problem.requirements(task, option);
  const bool sets_up = timetable.setup(task, option) > 0;
  for (std::size_t requirement = 0; requirement < requirements.size(); ++requirement) {
    const std::vector<int>& lanes = problem.crews.pools[requirements[requirement].pool].lanes;
    if (!lanes.empty() && (sets_up || requirements[requirement].during != During::kSetup))
      vary(lanes, [&](PlacementHint& hint, int lane) { hint.lanes[requirement] = static_cast<std::int16_t>(lane); });
  }
  if (sets_up && !requirements.empty())
    vary(std::array<Time, 2>{0, kNever}, [](PlacementHint& hint, Time by) { hint.setup_by = by; });
  if (problem.machines[problem.tasks[task].options[option].machine].batch > 0)
    vary(std::array{Batching::kOpens, Batching::kJoins},
         [](PlacementHint& hint, Batching how) { hint.batching = how; });
  return hints;
}

/// Of like lanes that nothing has used yet, the first stands for all.
bool skips_a_like_lane(const Problem& problem, const PlacementHint& hint, unsigned& used) {
  const std::vector<Lane>& lanes = problem.crews.lanes;
  for (const int lane : hint.lanes) {
    if (lane == kNone) continue;
    if (lane > 0 && lanes[lane - 1].kind == lanes[lane].kind && (used >> (lane - 1) & 1U) == 0) return true;
    used |= 1U << lane;
  }
  return false;
}

/// What the placed tasks cost, if each of the others began as soon as its workpiece lets it.
Cost least_cost(const Problem& problem, const Timetable& timetable, unsigned placed) {
  CostTerms terms{.pin_delay = timetable.pin_delay()};
  for (int job = 0; job < std::ssize(problem.jobs); ++job) {
    Time end = timetable.job_end(job);
    for (int id = problem.jobs[job].first; id < problem.jobs[job].last; ++id) {
      const Task& task = problem.tasks[id];
      const auto is_placed = [&](const Arc& arc) { return ((placed >> arc.task) & 1U) != 0; };
      if (!is_placed({id}) && std::all_of(task.before.begin(), task.before.end(), is_placed))
        end = std::max(end, timetable.ready(id) + shortest_time(task));
    }
    terms.add_end(problem.jobs[job], end);
  }
  return cost_of(problem, terms);
}

auto rank(const Cost& cost) { return std::tuple(cost.pin_delay, cost.penalty, cost.makespan); }

/// Lowers `least` to the cost of the best sequence, with every choice of machines, people and tools.
void exhaust(const Problem& problem, Timetable& timetable, unsigned placed, unsigned used, Cost& least) {
  if (rank(least_cost(problem, timetable, placed)) >= rank(least)) return;
  if (std::popcount(placed) == problem.size()) least = timetable.cost();
  for (int id = 0; id < problem.size(); ++id) {
    const Task& task = problem.tasks[id];
    const auto is_placed = [&](const Arc& arc) { return ((placed >> arc.task) & 1U) != 0; };
    if (is_placed({id}) || !std::all_of(task.before.begin(), task.before.end(), is_placed)) continue;
    for (int option = 0; option < std::ssize(task.options); ++option) {
      std::set<std::tuple<Interval, Interval, LaneChoice>> tried;
      for (const PlacementHint& hint : every_hint(problem, timetable, id, option)) {
        unsigned now_used = used;
        if (skips_a_like_lane(problem, hint, now_used)) continue;
        timetable.append(id, option, hint);
        if (tried.emplace(timetable.slot(id), timetable.booking(id).setup_slot, timetable.booking(id).lanes).second)
          exhaust(problem, timetable, placed | 1U << id, now_used, least);
        timetable.roll_back(timetable.size() - 1);
      }
    }
  }
}

TEST_P(SearchTest, EqualsExhaustiveSearchOnATinyShop) {
  const Problem& problem = draw(3, 3, 2);
  const SearchResult result = search(problem, {.budget = {5000}});
  Timetable timetable(problem, Timetable::Undo::kPossible);
  Cost best = result.best().cost;
  ++best.makespan;
  exhaust(problem, timetable, 0, 0, best);
  EXPECT_EQ(rank(result.best().cost), rank(best));
  EXPECT_LE(result.bound.penalty, best.penalty);
  EXPECT_LE(result.bound.makespan, best.makespan);
}

TEST_P(SearchTest, EveryPlanOfEveryAlgorithmIsFeasibleAndReproducible) {
  const Problem& problem = draw(4, 8, 4);
  for (const std::string_view name : kAlgorithmNames) {
    const SearchOptions options{algorithm_named(name).value_or(Algorithm::kBat), 2, 5, {300}};
    const SearchResult result = search(problem, options);
    for (const Plan& plan : result.plans) EXPECT_NO_THROW(checked_schedule(shop.plant(), snapshot, plan)) << name;
    EXPECT_EQ(search(problem, options).best().sequence, result.best().sequence) << name;
    EXPECT_LE(search(problem, options, result.plans).best().cost, result.best().cost) << name;
  }
}

TEST_P(SearchTest, AFlightGoesFromOnePlanToTheOther) {
  const Problem& problem = draw(4, 8, 4);
  Random random(GetParam());
  const Plan from = dispatch(problem, Scale(problem), DispatchRule::random(random), random);
  const Plan guide = search(problem, {.algorithm = Algorithm::kGenetic, .budget = {1}}).best();
  if (!problem.crewed) {  // A flight lets placing choose the people anew.
    EXPECT_EQ(distance(problem, from, relink(problem, from, guide, 0, random)), 0);
    EXPECT_EQ(distance(problem, guide, relink(problem, from, guide, 1, random)), 0);
  }
  EXPECT_NO_THROW(checked_schedule(shop.plant(), snapshot, relink(problem, from, guide, 0.5, random)));
}

INSTANTIATE_TEST_SUITE_P(Seeds, SearchTest, testing::Range(0, 96));

}  // namespace
}  // namespace batsched

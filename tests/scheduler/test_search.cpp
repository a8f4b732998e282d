#include <gmock/gmock.h>

#include "scheduler/search/dispatch_rule.h"
#include "scheduler/search/flight.h"
#include "scheduler/search/search.h"
#include "scheduler/search/timetable.h"
#include "scheduler/shop/drafting.h"
#include "tests/scheduler/random_shop.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {
namespace {

class SearchTest : public testing::TestWithParam<int> {
 protected:
  /// Of every third seed only the makespan problem is left, which the tabu walk takes.
  const Problem& draw(int machines, int orders, int operations) {
    RandomShop draw(GetParam(), machines, orders);
    const bool plain = GetParam() % 3 == 0;
    for (int number = 0; number < machines; ++number) {
      Machine machine = draw.machine(number, kMonday + 6 * kHour);
      if (plain) machine.shifts.clear(), machine.closed.clear();
      shop.apply({.type = EventType::kMachineSet, .definition = machine});
    }
    for (int number = 0; number < orders; ++number) {
      Order order = draw.order(number, operations, kMonday + 6 * kHour);
      if (plain) order.due.reset();
      shop.apply({.type = EventType::kOrderSet, .definition = order});
    }
    if (GetParam() % 6 == 1)
      shop.apply({.type = EventType::kOperationPin,
                  .machine = "M0",
                  .order = "O1",
                  .operation = "2",
                  .start = kMonday + 7 * kHour});
    snapshot = Planner(kOneShot).first_plan(shop.plant(), kMonday + 6 * kHour).first;
    return snapshot.keyed->problem;
  }

  Shop shop;
  Snapshot snapshot;
};

/// The least cost of every sequence with every choice of machines.
Cost exhaustive(const Problem& problem, const Timetable& timetable, unsigned placed) {
  if (std::popcount(placed) == problem.size()) return timetable.cost();
  Cost least;
  for (int id = 0; id < problem.size(); ++id) {
    const Task& task = problem.tasks[id];
    const auto is_placed = [&](const Arc& arc) { return ((placed >> arc.task) & 1U) != 0; };
    if (is_placed({id}) || !std::all_of(task.before.begin(), task.before.end(), is_placed)) continue;
    for (int option = 0; option < std::ssize(task.options); ++option) {
      Timetable longer = timetable;
      longer.append(id, option);
      least = std::min(least, exhaustive(problem, longer, placed | 1U << id));
    }
  }
  return least;
}

TEST_P(SearchTest, EqualsExhaustiveSearchOnATinyShop) {
  const Problem& problem = draw(3, 3, 2);
  const Cost best = exhaustive(problem, Timetable(problem), 0);
  const SearchResult result = search(problem, {.budget = {5000}});
  const auto rank = [](const Cost& cost) { return std::tuple(cost.pin_delay, cost.penalty, cost.makespan); };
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
  EXPECT_EQ(distance(problem, from, relink(problem, from, guide, 0, random)), 0);
  EXPECT_EQ(distance(problem, guide, relink(problem, from, guide, 1, random)), 0);
  EXPECT_NO_THROW(checked_schedule(shop.plant(), snapshot, relink(problem, from, guide, 0.5, random)));
}

INSTANTIATE_TEST_SUITE_P(Seeds, SearchTest, testing::Range(0, 36));

}  // namespace
}  // namespace batsched

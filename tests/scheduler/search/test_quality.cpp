#include "scheduler/planning/solve_once.h"
#include "scheduler/search/walks/self_check.h"
#include "scheduler/util/random.h"
#include "tests/scheduler/shop_fixture.h"

// The search is reproducible at fixed iterations, so its quality can be tested with no clock. There is a kind of shop
// for each walk, and a limit on the summed cost of four such shops. A limit lies three standard deviations above the
// mean over ten seeds, so a change that only redraws the random numbers passes. With a sixteenth of the iterations
// the search must miss the limit; when a better search no longer does, lower the limit.
namespace batsched {
namespace {

struct KindOfShop {
  const char* name;
  int orders;
  int choices;  ///< Of machines for an operation, at most.
  bool due_dates;
  int people;
  int stages;  ///< Orders pass them in turn, and the machines of each in any sequence. Eight make a line.
  std::int64_t iterations;
  double most_minutes;  ///< Of weighted tardiness, or else of makespan.
};

class QualityTest : public testing::TestWithParam<KindOfShop> {
 protected:
  static constexpr int kMachines = 8;

  static Plant draw(const KindOfShop& kind, Random random) {
    Shop shop;
    for (int number = 0; number < kMachines; ++number) {
      Machine machine{.id = std::to_string(number), .default_setup = kind.due_dates ? 10 * kMinute : 0};
      if (kind.people > 0) machine.needs = {{.resources = {"crew"}}};
      shop.apply({event::Set<Machine>{machine}});
    }
    if (kind.people > 0) shop.apply({event::Set<Resource>{{.id = "crew", .count = kind.people}}});
    for (int number = 0; number < kind.orders; ++number) {
      Order order{.id = "O" + std::to_string(number), .weight = 1.0 * random.between(1, 3)};
      if (kind.due_dates) order.due = kMonday + random.between(300, 900) * kMinute;
      std::vector<int> route;
      for (int machine = 0; machine < kMachines; ++machine) {
        const int within = machine % (kMachines / kind.stages);
        route.insert(route.end() - within + random.below(within + 1), machine);
      }
      for (const int first : route) {
        Operation& operation = order.routing.operations.emplace_back();
        operation.id = "on " + std::to_string(first);
        operation.family = std::to_string(number % 3);
        for (int choice = random.below(kind.choices); choice >= 0; --choice)
          operation.machines.push_back({std::to_string((first + choice) % kMachines), random.between(5, 90) * kMinute});
      }
      shop.apply({event::SetOrder{order}});
    }
    return shop.release();
  }

  static double minutes_after(std::int64_t iterations, std::uint64_t seed = 1) {
    const bool checked = std::exchange(check_each_move, false);
    double sum = 0;
    for (std::uint64_t number = 1; number <= 4; ++number) {
      const Schedule schedule = solve_once(draw(GetParam(), Random(number)), kMonday, {.seed = seed}, [&] {
                                  return Budget{iterations};
                                }).schedule;
      sum += GetParam().due_dates ? schedule.weighted_tardiness : static_cast<double>(schedule.makespan);
    }
    check_each_move = checked;
    return sum / kMinute;
  }
};

TEST_P(QualityTest, PlansAreAsGoodAsTheyHaveBeen) {
  EXPECT_LE(minutes_after(GetParam().iterations), GetParam().most_minutes);
}

TEST_P(QualityTest, AWeakerSearchWouldFail) {
  EXPECT_GT(minutes_after(GetParam().iterations / 16), GetParam().most_minutes);
}

INSTANTIATE_TEST_SUITE_P(Walks, QualityTest,
                         testing::Values(KindOfShop{"Tabu", 15, 3, false, 0, 1, 40'000, 2315},
                                         KindOfShop{"Annealing", 15, 2, true, 0, 1, 40'000, 3121},
                                         KindOfShop{"Lanes", 12, 2, true, 6, 1, 24'000, 2440},
                                         KindOfShop{"Window", 12, 2, false, 6, 1, 40'000, 2475},
                                         KindOfShop{"Insertion", 80, 1, false, 0, 8, 16'000, 17156},
                                         KindOfShop{"Blocks", 30, 1, true, 0, 8, 16'000, 95242},
                                         KindOfShop{"Passes", 16, 1, false, 0, 2, 8'000, 4650}),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace batsched

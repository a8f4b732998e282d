#include <fmt/format.h>

#include <array>

#include "scheduler/search/random.h"
#include "scheduler/shop/simulation/scenario.h"

namespace batsched {

PlantModel built_in_plant() {
  constexpr int kKindsOfOrder = 40;
  const std::vector<std::string> families{"steel", "brass", "aluminium", "plastic"};
  std::vector<std::string> processes{"saw", "turn", "mill", "drill", "grind"};
  Random random(2017);
  PlantModel model;
  for (const std::string& process : processes) {
    for (int number = 1; number <= 2; ++number) {
      Machine machine{.id = fmt::format("{}-{}", process, number),
                      .capabilities = {{process, number == 1 ? 1.1 : 0.9}}};
      for (const std::string& from : families) {
        for (const std::string& to : families) {
          if (from != to) machine.setups[{from, to}] = random.between(5, 20) * kMinute;
        }
      }
      model.machines.push_back(std::move(machine));
    }
  }
  for (int kind = 0; kind < kKindsOfOrder; ++kind) {
    constexpr std::array kWeights{1.0, 1.0, 2.0, 2.0, 4.0};
    Order order{.id = fmt::format("part-{}", kind + 1), .weight = kWeights[random.below(kWeights.size())]};
    order.data[R"("part")"] = fmt::format(R"("{}")", order.id);
    random.shuffle(processes);
    const int steps = random.between(3, 5);
    for (int step = 0; step < steps; ++step) {
      order.routing.operations.push_back({.id = std::to_string(10 * (step + 1)),
                                          .capability = processes[step],
                                          .duration = random.between(10, 70) * kMinute,
                                          .family = families[kind % families.size()]});
    }
    if (random.chance(0.5)) order.routing.any_order = {{"20", "30"}};
    model.orders.push_back(std::move(order));
  }
  return model;
}

}  // namespace batsched

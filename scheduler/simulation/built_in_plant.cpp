#include <fmt/format.h>

#include <array>

#include "scheduler/simulation/scenario.h"
#include "scheduler/util/random.h"

namespace batsched {
namespace {

constexpr int kKindsOfOrder = 40;
using Names = std::vector<std::string>;

Machine& add_machine(PlantModel& model, const std::string& process, int number, double speed) {
  return model.machines.emplace_back(
      Machine{.id = fmt::format("{}-{}", process, number), .capabilities = {{process, speed}}});
}

void draw_setups(Machine& machine, const Names& families, int least_minutes, int most_minutes, Random& random) {
  SetupMatrix::Builder setups;
  for (const std::string& from : families) {
    for (const std::string& to : families) {
      if (from != to) setups.add(from, to, random.between(least_minutes, most_minutes) * kMinute);
    }
  }
  machine.setups = setups.build();
}

Order& add_kind_of_order(PlantModel& model, Random& random) {
  constexpr std::array kWeights{1.0, 1.0, 2.0, 2.0, 4.0};
  Order order{.id = fmt::format("part-{}", model.orders.size() + 1), .weight = kWeights[random.below(kWeights.size())]};
  order.data[R"("part")"] = fmt::format(R"("{}")", order.id);
  return model.orders.emplace_back(std::move(order));
}

Operation& add_step(Order& order, const std::string& process, Time minutes, const std::string& family) {
  std::vector<Operation>& operations = order.routing.operations;
  return operations.emplace_back(Operation{.id = std::to_string(10 * (operations.size() + 1)),
                                           .capability = process,
                                           .duration = minutes * kMinute,
                                           .family = family});
}

PlantModel job_shop() {
  const Names families{"steel", "brass", "aluminium", "plastic"};
  Names processes{"saw", "turn", "mill", "drill", "grind"};
  Random random(2017);
  PlantModel model;
  for (const std::string& process : processes) {
    for (int number = 1; number <= 2; ++number)
      draw_setups(add_machine(model, process, number, number == 1 ? 1.1 : 0.9), families, 5, 20, random);
  }
  for (int kind = 0; kind < kKindsOfOrder; ++kind) {
    Order& order = add_kind_of_order(model, random);
    random.shuffle(processes);
    const int steps = random.between(3, 5);
    for (int step = 0; step < steps; ++step)
      add_step(order, processes[step], random.between(10, 70), families[kind % families.size()]);
    if (random.chance(0.5)) order.routing.any_order = {{"20", "30"}};
  }
  return model;
}

PlantModel flow_line() {
  struct Stage {
    std::string process;
    std::vector<double> speeds;
    int longest_setup;
    int longest_work;
    Time wait_after = 0;
  };
  const std::vector<Stage> stages{{"print", {1.4, 1.0, 0.6}, 60, 70},
                                  {"coat", {1.2, 0.8}, 30, 45, 10 * kMinute},
                                  {"cut", {1.3, 1.0, 0.7}, 45, 80},
                                  {"pack", {1.0, 1.0}, 10, 60}};
  const Names families{"white", "yellow", "red", "green", "blue", "black"};
  Random random(1954);
  PlantModel model;
  for (const Stage& stage : stages) {
    int number = 0;
    for (const double speed : stage.speeds) {
      draw_setups(add_machine(model, stage.process, ++number, speed), families, stage.longest_setup / 4,
                  stage.longest_setup, random);
    }
  }
  for (int kind = 0; kind < kKindsOfOrder; ++kind) {
    Order& order = add_kind_of_order(model, random);
    for (const Stage& stage : stages) {
      const int minutes = random.between(stage.longest_work / 5, stage.longest_work);
      add_step(order, stage.process, minutes, families[kind % families.size()]).wait_after = stage.wait_after;
    }
  }
  return model;
}

PlantModel crew_shop() {
  constexpr unsigned kWeekdays = 0b0111110;
  const Shift early{kWeekdays, 6 * kHour, 14 * kHour};
  const Shift late{kWeekdays, 14 * kHour, 22 * kHour};
  const Names families{"housing", "shaft", "flange", "bracket"};
  Names processes{"turn", "mill", "drill", "weld"};
  Random random(1911);
  PlantModel model;
  model.resources = {{.id = "operators", .count = 4, .shifts = {early, late}},
                     {.id = "welders", .count = 2, .shifts = {early, late}},
                     {.id = "setter", .shifts = {early, late}},
                     {.id = "fixture", .count = 2}};
  for (const std::string& process : processes) {
    for (int number = 1; number <= 2; ++number) {
      Machine& machine = add_machine(model, process, number, number == 1 ? 1.15 : 0.85);
      machine.shifts = {early, late};
      machine.needs = {{.resources = {process == "weld" ? "welders" : "operators"}, .during = During::kWork}};
      if (process == "turn" || process == "mill")
        machine.needs.push_back({.resources = {"setter"}, .during = During::kSetup});
      draw_setups(machine, families, 5, 20, random);
    }
  }
  for (int kind = 0; kind < kKindsOfOrder; ++kind) {
    Order& order = add_kind_of_order(model, random);
    random.shuffle(processes);
    const int steps = random.between(2, 4);
    const std::string& family = families[kind % families.size()];
    for (int step = 0; step < steps; ++step) {
      Operation& operation = add_step(order, processes[step], random.between(15, 80), family);
      if (family == "housing" && processes[step] != "turn")
        operation.needs = {{.resources = {"fixture"}, .during = During::kWork}};
    }
  }
  return model;
}

}  // namespace

PlantModel built_in_plant(BuiltIn which) {
  return which == BuiltIn::kJobShop ? job_shop() : which == BuiltIn::kFlowLine ? flow_line() : crew_shop();
}

}  // namespace batsched

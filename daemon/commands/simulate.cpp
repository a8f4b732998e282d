#include <fmt/format.h>

#include "daemon/commands/console.h"
#include "daemon/commands/live_plant.h"
#include "daemon/reports/learning_comparison.h"
#include "scheduler/simulation/side_by_side.h"
#include "scheduler/simulation/simulation.h"

namespace batsched {
namespace {

constexpr std::array<std::string_view, 4> kRuleNames{"fifo", "spt", "edd", "atc"};
/// Rules are tuned on seeds below this, so figures from here on are of days that they have not seen.
constexpr std::uint64_t kFirstUnseenSeed = 1000;
constexpr int kMostTuningSeeds = 16;

PlantModel model_for(const SimulateArguments& arguments, const Configuration& configuration) {
  const FileArguments& input = arguments.file;
  if (input.path.empty())
    return built_in_plant(
        static_cast<BuiltIn>(std::ranges::find(kBuiltInNames, arguments.plant) - kBuiltInNames.begin()));
  return from_file(input.path, [&](const std::string& bytes) {
    ProblemFile file = read_problem(bytes, input.path, file_options(input, configuration));
    print_remarks(input.path, file, arguments.json);
    PlantModel model{file.zone, file.machines, {}, file.resources};
    // The file's holidays keep their distance from its `now`.
    const auto shift = [&](auto& all) {
      for (auto& one : all) {
        for (auto* periods : {&one.open, &one.closed}) {
          for (auto& period : *periods) {
            period.from += kSimulationStart - file.now;
            period.to += kSimulationStart - file.now;
          }
        }
      }
    };
    shift(model.machines);
    shift(model.resources);
    const Plant plant = plant_of(file);
    for (const auto& [id, order] : plant.orders) model.orders.push_back(order.spec);
    if (model.orders.empty()) {
      for (const auto& [id, product] : plant.products)
        model.orders.push_back({.id = id, .product = id, .routing = product.spec.routing});
    }
    if (model.orders.empty()) throw InputError("", "it has no orders or products to draw arrivals from");
    return model;
  });
}

std::vector<Replanned> play_planner(const std::vector<Scenario>& scenarios, const Replanning& replanning) {
  return side_by_side(usable_threads(), scenarios.size(), [&](std::size_t index) {
    Replanning own = replanning;
    own.search.seed = scenarios[index].seed << 32;
    return simulate_planner(scenarios[index], own);
  });
}

std::vector<Contender> compare_policies(const std::vector<Scenario>& scenarios, Replanning replanning,
                                        const RuleSettings& atc) {
  std::vector<Contender> contenders{{"bat", true, play_planner(scenarios, replanning)}};
  replanning.from_scratch = true;
  contenders.push_back({"bat-scratch", true, play_planner(scenarios, replanning)});
  for (const Rule rule : {Rule::kFifo, Rule::kSpt, Rule::kEdd, Rule::kAtc}) {
    const auto run = [&](std::size_t index) {
      return Replanned{simulate_rule(scenarios[index], rule == Rule::kAtc ? atc : RuleSettings{rule})};
    };
    contenders.push_back(
        {kRuleNames.at(static_cast<std::size_t>(rule)), false, side_by_side(usable_threads(), scenarios.size(), run)});
  }
  return contenders;
}

std::vector<Contender> compare_times(const std::vector<Scenario>& scenarios, Replanning replanning,
                                     bool routings_are_true) {
  replanning.quotes = true;
  std::vector<Contender> contenders;
  for (const Times times : {Times::kRouting, Times::kLastTen, Times::kLearned, Times::kTrue}) {
    replanning.times = times;
    contenders.push_back(
        {kTimesNames.at(static_cast<std::size_t>(times)), true,
         times == Times::kTrue && routings_are_true ? contenders[0].runs : play_planner(scenarios, replanning)});
  }
  return contenders;
}

}  // namespace

int simulate_command(const SettingFlags& flags, const SimulateArguments& arguments) {
  const Configuration configuration = Configuration::load(flags);
  const PlantModel model = model_for(arguments, configuration);
  Conditions conditions = arguments.conditions;
  const bool routings_are_true = conditions.wrong == 1 && conditions.drift == 0;
  conditions.products = arguments.learning || !routings_are_true || conditions.sloppy > 0;
  if (!flags.broker.empty()) {
    play_live(make_scenario(sped_up(model, arguments.speed), conditions, arguments.seed), configuration.settings.mqtt,
              arguments.json);
    return 0;
  }

  fmt::print(stderr, "Simulating {} orders on each of {} seeds...\n", conditions.orders, arguments.seeds);
  const std::vector<Scenario> scenarios = side_by_side(usable_threads(), arguments.seeds, [&](std::size_t index) {
    return make_scenario(model, conditions, arguments.seed + index);
  });
  Replanning replanning{configuration.policy(), configuration.search_options()};
  replanning.policy.early = 0;    // The simulated floor starts work as soon as it can.
  replanning.search.threads = 1;  // The runs go side by side instead, and give the same figures on any machine.
  replanning.search.budget.iterations = arguments.iterations;
  if (conditions.products) {
    const std::vector<Contender> contenders = compare_times(scenarios, replanning, routings_are_true);
    print(arguments.json ? json_text(learning_json(contenders, conditions.orders)) + '\n'
                         : learning_text(contenders, conditions.orders));
    return 0;
  }

  const auto tuning_scenario = [&](std::size_t index) {
    const Scenario& own = scenarios[index];
    return own.seed < kFirstUnseenSeed ? own : make_scenario(model, conditions, own.seed % kFirstUnseenSeed);
  };
  const RuleSettings atc = tuned_atc(
      side_by_side(usable_threads(), std::min(arguments.seeds, kMostTuningSeeds), tuning_scenario), usable_threads());
  const std::vector<Contender> contenders = compare_policies(scenarios, replanning, atc);
  print(arguments.json ? json_text(comparison_json(contenders, conditions.orders)) + '\n'
                       : comparison_text(contenders) + verdict_text(contenders.front(), contenders.back()));
  return 0;
}

}  // namespace batsched

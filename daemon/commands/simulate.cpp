#include <fmt/format.h>

#include <atomic>

#include "daemon/commands/console.h"
#include "daemon/commands/live_plant.h"
#include "daemon/reports/table.h"
#include "scheduler/search/thread_team.h"
#include "scheduler/shop/simulation/simulation.h"

namespace batsched {
namespace {

constexpr std::array<std::string_view, 6> kContenders{"bat", "bat-scratch", "fifo", "spt", "edd", "atc"};
constexpr std::size_t kPlanners = 2;

PlantModel model_for(const FileArguments& input, const Configuration& configuration) {
  if (input.path.empty()) return built_in_plant();
  return from_file(input.path, [&](const std::string& bytes) {
    ProblemFile file = read_problem(bytes, input.path, file_options(input, configuration.time_context()));
    print_warnings(input.path, file.warnings);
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

Replanned play(std::size_t contender, const Scenario& scenario, Replanning replanning, const RuleSettings& atc) {
  if (contender >= kPlanners) {
    const auto rule = static_cast<Rule>(contender - kPlanners);
    return {simulate_rule(scenario, rule == Rule::kAtc ? atc : RuleSettings{rule})};
  }
  replanning.from_scratch = contender == 1;
  replanning.search.seed = scenario.seed << 32;
  return simulate_planner(scenario, replanning);
}

/// Means over the seeds.
Json summary(std::size_t contender, const std::vector<Replanned>& runs) {
  const auto mean = [&](auto field) {
    double sum = 0;
    for (std::size_t run = contender; run < runs.size(); run += kContenders.size())
      sum += static_cast<double>(field(runs[run]));
    return sum * kContenders.size() / static_cast<double>(runs.size());
  };
  const bool plans = contender < kPlanners;
  return {
      {"policy", kContenders[contender]},
      {"weighted_tardiness_s", mean([](const Replanned& run) { return run.realised.weighted_tardiness; }) / kSecond},
      {"late_orders", mean([](const Replanned& run) { return run.realised.late; })},
      {"flow_time_s", mean([](const Replanned& run) { return run.realised.flow_time; }) / kSecond},
      {"setup_time_s", mean([](const Replanned& run) { return run.realised.setup_time; }) / kSecond},
      {"load", mean([](const Replanned& run) { return run.realised.load; })},
      {"operations_moved", plans ? Json(mean([](const Replanned& run) { return run.moved; })) : Json()},
      {"frozen_moved", plans ? Json(mean([](const Replanned& run) { return run.freeze_breaches; })) : Json()}};
}

std::string comparison_table(const Json& policies) {
  std::vector<std::vector<std::string>> rows{{"POLICY", "WEIGHTED TARDINESS (h)", "LATE ORDERS", "FLOW TIME (h)",
                                              "SETUPS (h)", "LOAD (%)", "MOVED", "FROZEN MOVED"}};
  for (const Json& policy : policies) {
    const auto figure = [&](const char* key, double unit, int decimals) {
      return policy[key].is_null() ? "-" : fmt::format("{:.{}f}", policy[key].get<double>() / unit, decimals);
    };
    rows.push_back({policy["policy"], figure("weighted_tardiness_s", 3600, 1), figure("late_orders", 1, 1),
                    figure("flow_time_s", 3600, 2), figure("setup_time_s", 3600, 1), figure("load", 0.01, 1),
                    figure("operations_moved", 1, 0), figure("frozen_moved", 1, 1)});
  }
  return table_text(rows, {1, 2, 3, 4, 5, 6, 7});
}

}  // namespace

int simulate_command(const Overrides& overrides, const SimulateArguments& arguments) {
  const Configuration configuration = Configuration::load(overrides);
  const PlantModel model = model_for(arguments.file, configuration);
  if (!overrides.broker.empty()) {
    play_live(make_scenario(sped_up(model, arguments.speed), arguments.conditions, arguments.seed),
              configuration.settings.mqtt, arguments.json);
    return 0;
  }

  std::vector<Scenario> scenarios;
  scenarios.reserve(arguments.seeds);
  for (int index = 0; index < arguments.seeds; ++index)
    scenarios.push_back(make_scenario(model, arguments.conditions, arguments.seed + index));
  fmt::print(stderr, "Simulating {} orders on each of {} seeds...\n", arguments.conditions.orders, arguments.seeds);
  const RuleSettings atc = tuned_atc(scenarios);
  Replanning replanning{configuration.policy(), configuration.search_options()};
  replanning.search.threads = 1;  // The runs go side by side instead, and give the same figures on any machine.
  replanning.search.budget.iterations = arguments.iterations;

  std::vector<Replanned> runs(scenarios.size() * kContenders.size());
  std::vector<std::exception_ptr> failures(runs.size());
  std::atomic<std::size_t> next = 0;
  ThreadTeam(usable_threads()).run([&](int /*member*/) {
    for (std::size_t run = next++; run < runs.size(); run = next++) {
      try {
        runs[run] = play(run % kContenders.size(), scenarios[run / kContenders.size()], replanning, atc);
      } catch (const std::exception&) {
        failures[run] = std::current_exception();
      }
    }
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }

  Json policies = Json::array();
  for (std::size_t contender = 0; contender < kContenders.size(); ++contender)
    policies.push_back(summary(contender, runs));
  print(arguments.json
            ? json_text({{"orders", arguments.conditions.orders}, {"seeds", arguments.seeds}, {"policies", policies}}) +
                  '\n'
            : comparison_table(policies));
  return 0;
}

}  // namespace batsched

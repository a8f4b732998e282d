#include "daemon/reports/comparison.h"

#include <fmt/format.h>

#include "daemon/reports/seed_figures.h"
#include "daemon/reports/table.h"

namespace batsched {
namespace {

Json summary(const Contender& contender) {
  const auto mean = [&](auto field) { return mean_of(by_seed(contender, field)); };
  const std::vector<double> tardiness = tardiness_of(contender);
  return {{"policy", contender.name},
          {"weighted_tardiness_s", mean_of(tardiness)},
          {"weighted_tardiness_spread_s", spread_of(tardiness)},
          {"weighted_tardiness_by_seed_s", tardiness},
          {"late_orders", mean([](const Replanned& run) { return run.realised.late; })},
          {"flow_time_s", mean([](const Replanned& run) { return run.realised.flow_time; }) / kSecond},
          {"setup_time_s", mean([](const Replanned& run) { return run.realised.setup_time; }) / kSecond},
          {"load", mean([](const Replanned& run) { return run.realised.load; })},
          {"operations_moved", contender.plans ? Json(mean([](const Replanned& run) { return run.moved; })) : Json()},
          {"frozen_moved",
           contender.plans ? Json(mean([](const Replanned& run) { return run.freeze_breaches; })) : Json()}};
}

}  // namespace

std::string verdict_text(const Contender& own, const Contender& rival) {
  const std::vector<double> ours = tardiness_of(own);
  const std::vector<double> theirs = tardiness_of(rival);
  const Json error = error_of_ratio(ours, theirs);
  if (error.is_null()) return "";
  const double ratio = mean_of(ours) / mean_of(theirs);
  int wins = 0;
  for (std::size_t seed = 0; seed < ours.size(); ++seed) wins += ours[seed] < theirs[seed] ? 1 : 0;
  return fmt::format(
      "\nThe weighted tardiness of {} is {:.0f}% {} that of {} (standard error {:.0f} points), and lower on {} of {} "
      "seeds.\n",
      own.name, 100 * std::abs(1 - ratio), ratio <= 1 ? "below" : "above", rival.name, 100 * error.get<double>(), wins,
      ours.size());
}

Json comparison_json(const std::vector<Contender>& contenders, int orders) {
  Json policies = Json::array();
  for (const Contender& contender : contenders) policies.push_back(summary(contender));
  return {{"orders", orders}, {"seeds", contenders.front().runs.size()}, {"policies", policies}};
}

std::string comparison_text(const std::vector<Contender>& contenders) {
  std::vector<std::vector<std::string>> rows{{"POLICY", "WEIGHTED TARDINESS (h)", "LATE ORDERS", "FLOW TIME (h)",
                                              "SETUPS (h)", "LOAD (%)", "MOVED", "FROZEN MOVED",
                                              "TARDINESS SPREAD (h)"}};
  for (const Contender& contender : contenders) {
    const Json policy = summary(contender);
    const auto figure = [&](const char* key, double unit, int decimals) {
      return figure_text(policy[key], unit, decimals);
    };
    rows.push_back({policy["policy"], figure("weighted_tardiness_s", 3600, 1), figure("late_orders", 1, 1),
                    figure("flow_time_s", 3600, 2), figure("setup_time_s", 3600, 1), figure("load", 0.01, 1),
                    figure("operations_moved", 1, 0), figure("frozen_moved", 1, 1),
                    figure("weighted_tardiness_spread_s", 3600, 1)});
  }
  return table_text(rows, {1, 2, 3, 4, 5, 6, 7, 8});
}

}  // namespace batsched

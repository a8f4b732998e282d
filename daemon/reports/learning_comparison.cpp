#include "daemon/reports/learning_comparison.h"

#include <fmt/format.h>

#include "daemon/reports/seed_figures.h"
#include "daemon/reports/table.h"

namespace batsched {
namespace {

const Contender& planning_by(Times times, const std::vector<Contender>& contenders) {
  return contenders.at(static_cast<std::size_t>(times));
}

std::vector<double> gain_over(const Contender& rival, const Contender& own) {
  std::vector<double> gains = tardiness_of(rival);
  const std::vector<double> ours = tardiness_of(own);
  for (std::size_t seed = 0; seed < gains.size(); ++seed) gains[seed] -= ours[seed];
  return gains;
}

/// The rival is the least fixed buffer that keeps as many, chosen with hindsight.
Json promises_of(const Contender& contender) {
  std::vector<Time> slips;
  double margins = 0;
  std::size_t kept = 0;
  for (const Replanned& run : contender.runs) {
    for (const SafePromise& promise : run.promises) {
      slips.push_back(std::max<Time>(0, promise.slip));
      margins += in_seconds(promise.margin);
      kept += promise.kept ? 1 : 0;
    }
  }
  std::ranges::sort(slips);
  const auto mean = [&](double sum) { return slips.empty() ? Json() : Json(sum / static_cast<double>(slips.size())); };
  return {{"promises", slips.size()},
          {"promises_kept", kept},
          {"kept_share", mean(static_cast<double>(kept))},
          {"mean_margin_s", mean(margins)},
          {"fixed_buffer_s", kept == 0 ? Json() : json_seconds(slips[kept - 1])}};
}

}  // namespace

Json learning_json(const std::vector<Contender>& contenders, int orders) {
  Json json = comparison_json(contenders, orders);
  const Contender& routing = planning_by(Times::kRouting, contenders);
  const std::vector<double> loss = gain_over(routing, planning_by(Times::kTrue, contenders));
  for (std::size_t index = 0; index < contenders.size(); ++index) {
    Json& policy = json["policies"][index];
    const std::vector<double> gain = gain_over(routing, contenders[index]);
    const bool is_loss = mean_of(loss) > 0;
    policy["won_back"] = is_loss ? Json(mean_of(gain) / mean_of(loss)) : Json();
    policy["won_back_error"] = is_loss ? error_of_ratio(gain, loss) : Json();
    policy.update(promises_of(contenders[index]));
  }
  return json;
}

std::string learning_text(const std::vector<Contender>& contenders, int orders) {
  std::vector<std::vector<std::string>> rows{
      {"TIMES", "WON BACK (%)", "STANDARD ERROR", "PROMISES", "KEPT (%)", "MEAN MARGIN (h)", "FIXED BUFFER (h)"}};
  const Json json = learning_json(contenders, orders);
  for (const Json& policy : json["policies"]) {
    rows.push_back({policy["policy"], figure_text(policy["won_back"], 0.01, 0),
                    figure_text(policy["won_back_error"], 0.01, 0), figure_text(policy["promises"], 1, 0),
                    figure_text(policy["kept_share"], 0.01, 1), figure_text(policy["mean_margin_s"], 3600, 2),
                    figure_text(policy["fixed_buffer_s"], 3600, 2)});
  }
  return comparison_text(contenders) + '\n' + table_text(rows, {1, 2, 3, 4, 5, 6}) +
         "\nWon back is of the weighted tardiness that the routings cost against the true times. A promise is a "
         "quote's safe\n"
         "end, and its margin counts in open time. The fixed buffer is the least that keeps as many.\n" +
         verdict_text(planning_by(Times::kLearned, contenders), planning_by(Times::kLastTen, contenders));
}

}  // namespace batsched

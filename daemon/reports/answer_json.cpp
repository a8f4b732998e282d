#include "daemon/reports/answer_json.h"

#include <cmath>

#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

Json totals_json(const WhatIf::Totals& totals) {
  return {{"orders_late", totals.orders_late},
          {"weighted_tardiness_s", json_number(std::round(totals.weighted_tardiness) / kSecond)},
          {"makespan_s", json_seconds(totals.makespan)},
          {"unscheduled", totals.unscheduled}};
}

Json shift_json(const WhatIf::Shift& shift) {
  const PlannedOrder before = shift.before.value_or(PlannedOrder());
  const PlannedOrder after = shift.after.value_or(PlannedOrder());
  return {{"order", shift.order},
          {"end_s", json_seconds(after.end)},
          {"change_s", before.end && after.end ? json_seconds(*after.end - *before.end) : Json()},
          {"tardiness_s", json_seconds(after.tardiness())},
          {"tardiness_before_s", json_seconds(before.tardiness())},
          {"state", !shift.after    ? "closed"
                    : !after.end    ? "unscheduled"
                    : !shift.before ? "new"
                                    : "planned"}};
}

}  // namespace

void add_answer(Json& result, const Quote& quote) {
  result["end_s"] = json_seconds(quote.end);
  result["ends_at"] = quote.end ? Json(utc_text(*quote.end)) : Json();
  result["safe_end_s"] = json_seconds(quote.safe.end);
  result["safe_ends_at"] = quote.safe.end ? Json(utc_text(*quote.safe.end)) : Json();
  if (!quote.safe.note.empty()) result["safe_end_note"] = quote.safe.note;
  if (!quote.obstacle.empty()) result["reason"] = quote.obstacle;
  result["delays"] = Json::array();
  for (const Quote::Delay& delay : quote.delays) {
    result["delays"].push_back({{"order", delay.order},
                                {"end_s", json_seconds(delay.end)},
                                {"tardiness_s", json_seconds(delay.tardiness)},
                                {"delay_s", json_seconds(delay.delay)}});
  }
}

void add_answer(Json& result, const WhatIf& answer) {
  if (!answer.obstacle.empty()) {
    result["status"] = name_of(Status::kRejected);
    result["reason"] = answer.obstacle;
    return;
  }
  result["before"] = totals_json(answer.before);
  result["after"] = totals_json(answer.after);
  result["orders"] = Json::array();
  for (const WhatIf::Shift& shift : answer.orders) result["orders"].push_back(shift_json(shift));
  result["redated"] = Json::array();
  for (const WhatIf::Shift& shift : answer.redated) result["redated"].push_back(shift_json(shift));
  for (const std::string& warning : answer.warnings) result["warnings"].push_back(warning);
}

}  // namespace batsched

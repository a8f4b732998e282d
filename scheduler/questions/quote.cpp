#include "scheduler/questions/quote.h"

#include <fmt/format.h>

#include "scheduler/model/ids.h"

namespace batsched {

Quote quote(Shop shop, Planner planner, const Order& order, Moment now, SearchOptions options,
            const std::function<Budget()>& budget) {
  const HistoryMark asked = planner.history().mark();
  planner.repair(shop.plant(), now, "quote");
  std::map<std::string, std::optional<Moment>> old_ends;
  for (const PlannedOrder& planned_order : planner.schedule().orders) old_ends[planned_order.order] = planned_order.end;

  if (const Outcome outcome = shop.apply({.body = event::SetOrder{order}, .received = now});
      outcome.status != Status::kApplied)
    return {.obstacle = outcome.reason};
  const std::string id =
      shop.plant().orders.contains(order.id) ? order.id : namesakes_in(shop.plant().orders, order.id).at(0);
  const Order& spec = shop.plant().orders.at(id).spec;
  planner.history().keep_only_quotes_like(spec);
  planner.repair(shop.plant(), now, "quote");
  if (!planner.is_as_quoted(id)) {
    options.budget = budget();
    planner.consider(shop.plant(), now, planner.search_job().run(options));
  }

  Quote result;
  for (const PlannedOrder& planned_order : planner.schedule().orders) {
    const std::optional<Moment> old_end = old_ends[planned_order.order];
    if (planned_order.order == id) {
      result.end = planned_order.end;
    } else if (planned_order.tardiness() > 0 && planned_order.end && old_end && *planned_order.end > *old_end) {
      result.delays.push_back(
          {planned_order.order, *planned_order.end, planned_order.tardiness(), *planned_order.end - *old_end});
    }
  }
  for (const Unscheduled& item : planner.schedule().unscheduled) {
    if (item.order == id && result.obstacle.empty())
      result.obstacle = fmt::format("operation {} cannot be planned: {}", item.operation, item.reason);
  }
  if (!result.end) return result;
  const auto& [estimates, history] = shop.learned();
  result.safe = safe_end_of(shop.plant(), estimates, history, planner.schedule(), spec, *result.end);
  const SearchJob job = planner.search_job();
  result.kept = {.reason = KeptPlan::Quoted{std::make_shared<Order>(spec), *result.end},
                 .bats = std::make_shared<std::vector<KeyedPlan>>(1, keyed_plan_of(*job.keyed, job.carried)),
                 .at = now,
                 .mark = asked};
  return result;
}

}  // namespace batsched

#include "scheduler/questions/quote.h"

#include <fmt/format.h>

#include "scheduler/model/ids.h"

namespace batsched {

Quote quote(Shop shop, Planner planner, Event event, Moment now, SearchOptions options,
            const std::function<Budget()>& budget) {
  const std::string asked = std::get<Order>(event.definition).id;
  KeptQuote kept = planner.blank_quote();
  planner.repair(shop.plant(), now, "quote");
  std::map<std::string, std::optional<Moment>> old_ends;
  for (const PlannedOrder& planned_order : planner.schedule().orders) old_ends[planned_order.order] = planned_order.end;

  event.type = EventType::kOrderSet;
  event.received = now;
  event.at.reset();
  event.waited = false;
  if (const Outcome outcome = shop.apply(event); outcome.status != Status::kApplied)
    return {.obstacle = outcome.reason};
  const std::string id = shop.plant().orders.contains(asked) ? asked : namesakes_in(shop.plant().orders, asked).at(0);
  kept.order = shop.plant().orders.at(id).spec;
  planner.keep_only_quotes_like(kept.order);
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
  const auto& [estimates, record] = shop.learned();
  result.safe = safe_end_of(shop.plant(), estimates, record, planner.schedule(), kept.order, *result.end);
  const SearchJob job = planner.search_job();
  kept.plan = keyed_plan_of(*job.keyed, job.carried);
  kept.given_at = now;
  kept.end = *result.end;
  result.kept = std::move(kept);
  return result;
}

}  // namespace batsched

#include "scheduler/questions/what_if.h"

#include <fmt/format.h>

#include <numeric>

#include "scheduler/explain/dropped_work.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/model/rows_by_key.h"

namespace batsched {
namespace {

WhatIf::Totals totals_of(const Schedule& schedule) {
  const auto late =
      std::ranges::count_if(schedule.orders, [](const PlannedOrder& order) { return order.tardiness() > 0; });
  return {static_cast<int>(late), schedule.weighted_tardiness, schedule.makespan,
          static_cast<int>(schedule.unscheduled.size())};
}

void list_shifts(const Schedule& before, const Schedule& after, WhatIf& answer) {
  std::map<std::string, WhatIf::Shift> all;
  for (const PlannedOrder& order : before.orders) all[order.order] = {order.order, order};
  for (const PlannedOrder& order : after.orders)
    all.try_emplace(order.order, WhatIf::Shift{order.order}).first->second.after = order;
  for (auto& [id, shift] : all) {
    if (!shift.before || !shift.after || shift.before->end != shift.after->end) {
      answer.orders.push_back(std::move(shift));
    } else if (shift.before->due != shift.after->due && shift.before->tardiness() != shift.after->tardiness()) {
      answer.redated.push_back(std::move(shift));
    }
  }
}

/// Gives what changed the plan. An event may wait for a later one, as it would in the daemon.
std::vector<Cause> apply_all(Shop& shop, const std::vector<Event>& events, const Schedule& plan, WhatIf& answer) {
  constexpr std::size_t kMostWarnings = 100;
  std::vector<Cause> causes;
  std::vector<std::size_t> open(events.size());
  std::iota(open.begin(), open.end(), 0);
  for (bool waited = false; !open.empty(); waited = true) {
    std::vector<std::size_t> waiting;
    std::string first_wait;
    for (const std::size_t index : open) {
      Event event = events[index];
      event.waited = waited;
      const Outcome outcome = shop.apply(event, plan);
      if (outcome.status == Status::kRejected) {
        answer.obstacle = fmt::format("events[{}]: {}", index, outcome.reason);
        return {};
      }
      if (outcome.status == Status::kWaiting) {
        if (waiting.empty()) first_wait = fmt::format("events[{}]: {}", index, shop.explain_wait(outcome));
        waiting.push_back(index);
        continue;
      }
      if (outcome.changed) causes.push_back(cause_of(event, outcome));
      for (const std::string& warning : outcome.warnings) {
        if (answer.warnings.size() < kMostWarnings)
          answer.warnings.push_back(fmt::format("events[{}]: {}", index, warning));
      }
    }
    if (waiting.size() == open.size()) {
      answer.obstacle = first_wait;
      return {};
    }
    open = std::move(waiting);
  }
  return causes;
}

void warn_of_missed_pins(const Schedule& before, const Schedule& after, const date::time_zone* zone, WhatIf& answer) {
  const RowsByKey old_rows(before);
  for (const Row& row : after.rows) {
    if (!row.pin_missed) continue;
    const Row* old = old_rows.find(operation_key(row.order, row.operation));
    if (old != nullptr && old->pin_missed && old->start == row.start) continue;
    answer.warnings.push_back(fmt::format("the pin of {}/{} cannot hold: it would start at {}", row.order,
                                          row.operation, wall_clock_text(zone, row.start)));
  }
}

}  // namespace

WhatIf what_if(Shop shop, Planner planner, std::vector<Event> events, Moment now, SearchOptions options,
               const std::function<Budget()>& budget) {
  const auto search = [&] {
    options.budget = budget();
    planner.consider(shop.plant(), now, planner.search_job().run(options));
  };
  const HistoryMark asked = planner.history().mark();
  planner.repair(shop.plant(), now, "what if");
  // What the daemon's search is about to find anyway must not pass for an effect of the events.
  if (!planner.is_searched()) search();
  const std::shared_ptr<const Schedule> before = planner.shared_schedule();

  for (std::int64_t seq = before->last_seq; Event & event : events) {
    event.received = now;
    event.seq = ++seq;
  }
  WhatIf answer;
  const std::vector<Cause> causes = apply_all(shop, events, *before, answer);
  if (!answer.obstacle.empty()) return {.obstacle = answer.obstacle};
  if (!causes.empty()) {
    planner.repair(shop.plant(), now, "what if");
    if (planner.given_back() == nullptr) search();
  }
  const Schedule& after = planner.schedule();
  for (std::string& warning : dropped_by(causes, shop.plant(), *before, after)) {
    if (!warning.empty()) answer.warnings.push_back(std::move(warning));
  }
  warn_of_missed_pins(*before, after, shop.plant().zone, answer);
  answer.preview = {.reason = KeptPlan::Preview(), .schedule = planner.shared_schedule(), .at = now, .mark = asked};
  answer.before = totals_of(*before);
  answer.after = totals_of(after);
  list_shifts(*before, after, answer);
  return answer;
}

}  // namespace batsched

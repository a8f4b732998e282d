#include "daemon/web/board_data.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "daemon/formats/problem.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/model/working_hours.h"

namespace batsched {
namespace {

/// Enough to work on through a shift without a network.
constexpr std::size_t kStationRows = 40;
constexpr std::size_t kGapsShown = 500;

using Lanes = std::map<std::string, std::vector<const Row*>>;

Json spans_json(const std::vector<Period>& intervals) {
  Json spans = Json::array();
  for (const Period& interval : intervals) spans.push_back(Json::array({interval.from, interval.to}));
  return spans;
}

std::string holds_json(const std::vector<Hold>& holds) {
  std::string json;
  for (const Hold& hold : holds)
    json += fmt::format(R"({}[{},"{}"])", json.empty() ? "" : ",", json_string(hold.resource), name_of(hold.during));
  return '[' + json + ']';
}

const OrderFacts& facts_in(const Observation& seen, const std::string& order) {
  static const OrderFacts none;
  const auto found = seen.orders->find(order);
  return found != seen.orders->end() ? *found->second : none;
}

/// Joins texts, since ten thousand rows are many for a tree.
template <class Items, class Write>
std::string list_json(const Items& items, Write write) {
  std::string json = "[";
  for (const auto& item : items) json.append(json.size() > 1 ? "," : "").append(write(item));
  return json + ']';
}

std::string row_json(const Observation& seen, const Row& row) {
  const bool has_crew = !row.holds.empty() || !row.pauses.empty();
  return fmt::format("[{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}{}]", json_string(row.order),
                     json_string(row.operation), static_cast<int>(row.state), row.setup, row.setup_start - kEpoch,
                     row.start - kEpoch, row.end - kEpoch, row.placed_at - kEpoch, row.quantity,
                     row.pin_missed ? 2 : static_cast<int>(row.pinned), row.data.empty() ? "null" : row.data, row.done,
                     row.scrap, static_cast<int>(row.overdue), row.setup_end - kEpoch,
                     facts_in(seen, row.order).lot_of(row.operation),
                     has_crew ? fmt::format(",{},{}", holds_json(row.holds), json_text(spans_json(row.pauses))) : "");
}

std::string order_json(const Observation& seen, const std::string& id) {
  static const PlannedOrder none;
  const auto& planned_orders = seen.schedule->orders;
  const auto found = std::ranges::lower_bound(planned_orders, id, {}, &PlannedOrder::order);
  const PlannedOrder& order = found != planned_orders.end() && found->order == id ? *found : none;
  const OrderFacts& facts = facts_in(seen, id);
  const auto time = [](std::optional<Moment> at) { return at ? fmt::to_string(*at - kEpoch) : "null"; };
  return fmt::format(R"([{},{},{},{},{},{},{},{},{},"{}",{}])", json_string(id), time(order.due), time(order.end),
                     json_string(order.late_because), order.tardiness(), order.lost, json_string(facts.product),
                     facts.quantity, facts.rush, name_of(facts.status), facts.data.empty() ? "null" : facts.data);
}

template <class State, class Wanted>
std::vector<const State*> sorted_states(const std::map<std::string, State>& all, Wanted wanted) {
  std::vector<const State*> states;
  for (const auto& [id, state] : all) {
    if (!state.removed && wanted(id)) states.push_back(&state);
  }
  std::ranges::sort(states, [](const State* a, const State* b) { return natural_less(a->spec.id, b->spec.id); });
  return states;
}

std::string availability_json(const std::string& id, const Availability& availability,
                              const std::vector<Period>& closed, WorkingHours& hours) {
  return fmt::format(R"("id":{},"isDown":{},"until":{},"closed":{},"down":{})", json_string(id), availability.down,
                     availability.down_until.value_or(kEpoch) - kEpoch, json_text(spans_json(closed)),
                     json_text(spans_json(hours.down(availability))));
}

/// All but the closing brace.
template <class Wanted>
std::string plan_json(const Observation& seen, Lanes lanes, Wanted wanted, Time reach) {
  const Schedule& schedule = *seen.schedule;
  WorkingHours hours(seen.zone, {schedule.now - kDay, schedule.now + reach});
  const auto machine_json = [&](const MachineState* state) {
    const Machine& spec = state->spec;
    return fmt::format(R"({{{},"takesSeveral":{},"rows":{}}})",
                       availability_json(spec.id, *state, hours.closed(spec), hours),
                       !spec.has_queue() || spec.is_oven(),
                       list_json(lanes[spec.id], [&](const Row* row) { return row_json(seen, *row); }));
  };
  const auto resource_json = [&](const ResourceState* state) {
    return fmt::format(R"({{{},"count":{}}})",
                       availability_json(state->spec.id, *state, hours.closed(state->spec, 0), hours),
                       state->spec.count);
  };
  const auto wanted_machine = [&](const std::string& id) { return lanes.contains(id) || wanted(id, false); };
  const auto wanted_resource = [&](const std::string& id) { return wanted(id, true); };
  const auto machines = sorted_states(*seen.machines, wanted_machine);
  return fmt::format(
      R"({{"revision":{},"lastSeq":{},"cause":{},"now":{},"end":{},"timezone":{},"freeze":{},"settle":{},"machines":{},"resources":{})",
      schedule.revision, schedule.last_seq, json_string(schedule.cause), schedule.now - kEpoch,
      schedule.now + schedule.makespan - kEpoch, json_string(zone_name(seen.zone)), seen.policy.freeze,
      seen.policy.settle, list_json(machines, machine_json),
      list_json(sorted_states(*seen.resources, wanted_resource), resource_json));
}

}  // namespace

std::string board_data(const Observation& seen) {
  const Schedule& schedule = *seen.schedule;
  Lanes lanes;
  for (const Row& row : schedule.rows) lanes[row.machine].push_back(&row);
  Json unscheduled = Json::array();
  for (std::size_t index = 0; index < std::min(kGapsShown, schedule.unscheduled.size()); ++index) {
    const Unscheduled& gap = schedule.unscheduled[index];
    unscheduled.push_back({{"order", gap.order}, {"operation", gap.operation}, {"reason", gap.reason}});
  }
  Json rejected = Json::array();
  for (const EventRecord& event : *seen.rejected)
    rejected.push_back({{"at", event.received}, {"payload", event.payload}, {"reason", event.reason}});
  return fmt::format(R"({},"orders":{},"unscheduledCount":{},"unscheduled":{},"rejected":{}}})",
                     plan_json(
                         seen, std::move(lanes), [](const std::string&, bool) { return true; },
                         std::min(schedule.makespan + 14 * kDay, limits::kDuration)),
                     list_json(*seen.orders, [&](const auto& entry) { return order_json(seen, entry.first); }),
                     schedule.unscheduled.size(), json_text(unscheduled), json_text(rejected));
}

std::string station_data(const Observation& seen, const std::string& machine, const std::string& resource) {
  const auto is_here = [&](const std::string& on, const std::vector<Hold>& holds) {
    return resource.empty() ? on == machine : std::ranges::find(holds, resource, &Hold::resource) != holds.end();
  };
  Lanes lanes;
  std::set<std::string> orders;
  std::size_t planned = 0;
  for (const Row& row : seen.schedule->rows) {
    if (!is_here(row.machine, row.holds) || (row.state == RowState::kPlanned && ++planned > kStationRows)) continue;
    lanes[row.machine].push_back(&row);
    orders.insert(row.order);
  }
  std::vector<std::string> paused;
  for (const Unscheduled& gap : seen.schedule->unscheduled) {
    const OrderFacts& facts = facts_in(seen, gap.order);
    const auto found = facts.begun.find(gap.operation);
    if (found == facts.begun.end() || !is_here(found->second.machine, found->second.holds)) continue;
    const OrderFacts::Begun& work = found->second;
    paused.push_back(fmt::format(
        R"({{"order":{},"operation":{},"machine":{},"state":"{}","lot":{},"done":{},"scrap":{},"holds":{},"reason":{}}})",
        json_string(gap.order), json_string(gap.operation), json_string(work.machine),
        work.phase == Phase::kSetup ? "setup" : "running", facts.lot_of(gap.operation), work.pieces.done,
        work.pieces.scrap, holds_json(work.holds), json_string(gap.reason)));
    lanes.try_emplace(work.machine);
    orders.insert(gap.order);
  }
  std::vector<std::string> elsewhere;
  for (const Row& row : seen.schedule->rows) {
    if (!orders.contains(row.order) || is_here(row.machine, row.holds)) continue;
    elsewhere.push_back(fmt::format(R"({{"order":{},"operation":{},"machine":{},"end":{}}})", json_string(row.order),
                                    json_string(row.operation), json_string(row.machine), row.end - kEpoch));
  }
  // A person may pick up work on any machine.
  const auto wanted = [&](const std::string& id, bool is_resource) {
    return is_resource ? machine.empty() && (resource.empty() || id == resource) : machine.empty() || id == machine;
  };
  return fmt::format(R"({},"orders":{},"paused":[{}],"elsewhere":[{}]}})",
                     plan_json(seen, std::move(lanes), wanted, 7 * kDay),
                     list_json(orders, [&](const std::string& id) { return order_json(seen, id); }),
                     fmt::join(paused, ","), fmt::join(elsewhere, ","));
}

}  // namespace batsched

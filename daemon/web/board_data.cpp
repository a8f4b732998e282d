#include "daemon/web/board_data.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "daemon/formats/problem.h"
#include "daemon/reports/schedule_text.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/model/working_hours.h"

namespace batsched {
namespace {

constexpr std::size_t kStationRows = 12;
constexpr std::size_t kGapsShown = 500;

Json spans_json(const std::vector<Period>& intervals) {
  Json spans = Json::array();
  for (const Period& interval : intervals) spans.push_back(Json::array({interval.from, interval.to}));
  return spans;
}

std::string crew_json(const Row& row) {
  if (row.holds.empty() && row.pauses.empty()) return "";
  std::string holds;
  for (const Hold& hold : row.holds)
    holds += fmt::format(R"({}[{},"{}"])", holds.empty() ? "" : ",", json_string(hold.resource), name_of(hold.during));
  return fmt::format(",[{}],{}", holds, json_text(spans_json(row.pauses)));
}

Json resources_json(const Observation& seen, WorkingHours& hours) {
  std::vector<const ResourceState*> resources;
  for (const auto& [id, state] : *seen.resources) {
    if (!state.removed) resources.push_back(&state);
  }
  std::sort(resources.begin(), resources.end(),
            [](const auto* a, const auto* b) { return natural_less(a->spec.id, b->spec.id); });
  Json json = Json::array();
  for (const ResourceState* state : resources) {
    json.push_back({{"id", state->spec.id},
                    {"isDown", state->down},
                    {"closed", spans_json(hours.closed(state->spec, 0))},
                    {"down", spans_json(hours.down(*state))}});
  }
  return json;
}

/// As text, since ten thousand of them are many for a tree.
std::string rows_json(const std::vector<const Row*>& rows) {
  std::string json;
  for (const Row* row : rows) {
    json += fmt::format("{}[{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}{}]", json.empty() ? "" : ",",
                        json_string(row->order), json_string(row->operation), static_cast<int>(row->state), row->setup,
                        row->setup_start - kEpoch, row->start - kEpoch, row->end - kEpoch, row->placed_at - kEpoch,
                        row->quantity, row->pin_missed ? 2 : static_cast<int>(row->pinned),
                        row->data.empty() ? "null" : row->data, row->done, row->scrap, static_cast<int>(row->overdue),
                        row->setup_end - kEpoch, crew_json(*row));
  }
  return json;
}

Json side_lists(const Observation& seen, const std::set<std::string_view>* only_orders) {
  const Schedule& schedule = *seen.schedule;
  Json json{{"revision", schedule.revision},
            {"cause", schedule.cause},
            {"now", schedule.now},
            {"end", schedule.now + schedule.makespan},
            {"timezone", zone_name(seen.zone)},
            {"freeze", seen.policy.freeze},
            {"settle", seen.policy.settle},
            {"unscheduledCount", schedule.unscheduled.size()},
            {"orders", Json::array()},
            {"unscheduled", Json::array()},
            {"rejected", Json::array()}};
  for (const Outlook& order : schedule.orders) {
    if (only_orders != nullptr && !only_orders->contains(order.order)) continue;
    json["orders"].push_back(
        Json::array({order.order, order.due ? Json(*order.due) : Json(), order.end ? Json(*order.end) : Json(),
                     order.late_because, order.tardiness(), order.lost}));
  }
  if (only_orders != nullptr) return json;
  for (std::size_t index = 0; index < std::min(kGapsShown, schedule.unscheduled.size()); ++index) {
    const Unscheduled& gap = schedule.unscheduled[index];
    json["unscheduled"].push_back({{"order", gap.order}, {"operation", gap.operation}, {"reason", gap.reason}});
  }
  for (const EventRecord& event : *seen.rejected)
    json["rejected"].push_back({{"at", event.received}, {"payload", event.payload}, {"reason", event.reason}});
  return json;
}

}  // namespace

std::string board_data(const Observation& seen, const std::optional<std::string>& machine) {
  const Schedule& schedule = *seen.schedule;
  std::map<std::string, std::vector<const Row*>> lanes;
  for (RowList& lane : lists_by_machine(schedule)) lanes[lane.id] = std::move(lane.rows);
  std::vector<std::string> ids;
  for (const auto& [id, state] : *seen.machines) {
    if (!state.removed && machine.value_or(id) == id) ids.push_back(id);
  }
  std::sort(ids.begin(), ids.end(), natural_less);

  const Time reach = machine ? 7 * kDay : std::min(schedule.makespan + 7 * kDay, limits::kDuration);
  WorkingHours hours(seen.zone, {schedule.now - kDay, schedule.now + reach});
  std::set<std::string_view> station_orders;
  std::string machines;
  for (const std::string& id : ids) {
    const MachineState& state = seen.machines->at(id);
    auto& rows = lanes[id];
    if (machine) rows.resize(std::min(rows.size(), kStationRows));
    for (const Row* row : machine ? rows : std::vector<const Row*>()) station_orders.insert(row->order);
    machines += fmt::format(R"({}{{"id":{},"isDown":{},"until":{},"unlimited":{},"closed":{},"down":{},"rows":[{}]}})",
                            machines.empty() ? "" : ",", json_string(id), state.down,
                            state.down_until.value_or(kEpoch) - kEpoch, state.spec.unlimited,
                            json_text(spans_json(hours.closed(state.spec))), json_text(spans_json(hours.down(state))),
                            rows_json(rows));
  }
  std::string json = json_text(side_lists(seen, machine ? &station_orders : nullptr));
  json.pop_back();
  return fmt::format(R"({},"machines":[{}],"resources":{}}})", json, machines,
                     machine ? "[]" : json_text(resources_json(seen, hours)));
}

}  // namespace batsched

#include "daemon/mqtt/dispatch_lists.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "daemon/formats/json.h"
#include "daemon/reports/schedule_json.h"
#include "daemon/reports/schedule_text.h"

namespace batsched {
namespace {

using RowSpan = std::span<const Row* const>;

bool reads_the_same(const Row& told, const Row* row) {
  const auto facts = [](const Row& at) {
    return std::tuple(std::tie(at.order, at.operation, at.state, at.setup, at.quantity, at.done, at.scrap, at.overdue,
                               at.data, at.pinned, at.pin_missed, at.product, at.due),
                      at.state == RowState::kRunning ? at.start - kEpoch : at.end - at.start);
  };
  const auto same_hold = [](const Hold& a, const Hold& b) { return a.resource == b.resource && a.during == b.during; };
  return facts(told) == facts(*row) &&
         std::equal(told.holds.begin(), told.holds.end(), row->holds.begin(), row->holds.end(), same_hold) &&
         (told.holds.empty() || std::abs(told.setup_start - row->setup_start) < kMinute) &&
         std::abs(told.start - row->start) < kMinute && std::abs(told.end - row->end) < kMinute;
}

/// False, and nothing is noted, if the machine knows it already.
bool note(std::vector<Row>& told, RowSpan rows, bool regardless) {
  if (!regardless && std::equal(told.begin(), told.end(), rows.begin(), rows.end(), reads_the_same)) return false;
  told.clear();
  told.reserve(rows.size());
  for (const Row* row : rows) told.push_back(*row);
  return true;
}

std::string list_json(const char* kind, const std::string& id, std::int64_t revision, const std::vector<Row>& rows,
                      std::size_t most_bytes) {
  constexpr std::string_view kCutShort = R"(],"truncated":true})";
  std::string json = fmt::format(R"({{"{}":{},"revision":{},"operations":[)", kind, json_string(id), revision);
  for (const Row& row : rows) {
    const std::size_t before = json.size();
    if (&row != rows.data()) json += ',';
    append_row_json(json, row);
    if (json.size() + kCutShort.size() > most_bytes) return json.erase(before).append(kCutShort);
  }
  return json + "]}";
}

std::string next_json(std::int64_t revision, const Row& row) {
  const auto whole = [](Time time) { return (time + kSecond / 2) / kSecond; };
  return fmt::format(
      R"({{"revision":{},"order":{},"operation":{},"quantity":{},"setup_s":{},"start_s":{},"end_s":{},"done":{},"scrap":{}}})",
      revision, json_string(row.order), json_string(row.operation), std::llround(std::ceil(row.quantity)),
      whole(row.setup), whole(row.start - kEpoch), whole(row.end - kEpoch), std::llround(row.done),
      std::llround(row.scrap));
}

}  // namespace

bool DispatchLists::Told::renew(const Availability& availability) {
  const bool was_removed = std::exchange(removed, availability.removed);
  return std::exchange(unsure, false) || was_removed != removed;
}

std::vector<Message> DispatchLists::news(const Schedule& schedule, const std::map<std::string, MachineState>& machines,
                                         std::size_t rows, std::size_t most_bytes) {
  std::map<std::string, std::vector<const Row*>> lanes;
  for (RowList& lane : lists_by_machine(schedule)) lanes[lane.id] = std::move(lane.rows);
  std::vector<Message> messages;
  std::vector<Message> for_controllers;
  for (const auto& [id, machine] : machines) {
    Told& told = told_[id];
    const bool regardless = told.renew(machine);
    const RowSpan lane = lanes[id];
    const RowSpan ahead(
        std::find_if(lane.begin(), lane.end(), [](const Row* row) { return row->state != RowState::kRunning; }),
        lane.end());
    if (note(told.list, lane.first(std::min(rows, lane.size())), regardless)) {
      messages.push_back({topics_.dispatch(id),
                          machine.removed ? "" : list_json("machine", id, schedule.revision, told.list, most_bytes),
                          true});
    }
    if (note(told.next, ahead.first(std::min<std::size_t>(1, ahead.size())), regardless)) {
      const Row next = told.next.empty() ? Row{.quantity = 0} : told.next[0];
      for_controllers.push_back({topics_.next(id), machine.removed ? "" : next_json(schedule.revision, next), true});
    }
  }
  std::erase_if(told_, [&](const auto& entry) {
    const auto& [id, told] = entry;
    if (machines.contains(id)) return false;
    if (!told.removed || told.unsure)
      messages.insert(messages.end(), {{topics_.dispatch(id), "", true}, {topics_.next(id), "", true}});
    return true;
  });
  std::move(for_controllers.begin(), for_controllers.end(), std::back_inserter(messages));
  return messages;
}

std::vector<Message> DispatchLists::news(const Schedule& schedule,
                                         const std::map<std::string, ResourceState>& resources, std::size_t rows,
                                         std::size_t most_bytes) {
  std::map<std::string, std::vector<const Row*>> lists;
  for (RowList& list : lists_by_resource(schedule)) lists[list.id] = std::move(list.rows);
  std::vector<Message> messages;
  for (const auto& [id, resource] : resources) {
    Told& told = told_resources_[id];
    const RowSpan list = lists[id];
    if (!note(told.list, list.first(std::min(rows, list.size())), told.renew(resource))) continue;
    messages.push_back({topics_.resource_dispatch(id),
                        resource.removed ? "" : list_json("resource", id, schedule.revision, told.list, most_bytes),
                        true});
  }
  std::erase_if(told_resources_, [&](const auto& entry) {
    const auto& [id, told] = entry;
    if (resources.contains(id)) return false;
    if (!told.removed || told.unsure) messages.push_back({topics_.resource_dispatch(id), "", true});
    return true;
  });
  return messages;
}

void DispatchLists::forget() {
  for (auto& [id, told] : told_) told.unsure = true;
  for (auto& [id, told] : told_resources_) told.unsure = true;
}

}  // namespace batsched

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
    return std::tuple(
        std::tie(at.order, at.operation, at.state, at.setup, at.quantity, at.data, at.pinned, at.pin_missed),
        at.state == RowState::kRunning ? at.start : at.end - at.start);
  };
  return facts(told) == facts(*row) && std::abs(told.start - row->start) < kMinute &&
         std::abs(told.end - row->end) < kMinute;
}

/// False, and nothing is noted, if the machine knows it already.
bool note(std::vector<Row>& told, RowSpan rows, bool regardless) {
  if (!regardless && std::equal(told.begin(), told.end(), rows.begin(), rows.end(), reads_the_same)) return false;
  told.clear();
  for (const Row* row : rows) told.push_back(*row);
  return true;
}

std::string list_json(const std::string& machine, std::int64_t revision, const std::vector<Row>& rows) {
  std::string json = fmt::format(R"({{"machine":{},"revision":{},"operations":[)", json_string(machine), revision);
  for (const Row& row : rows) {
    if (&row != rows.data()) json += ',';
    append_row_json(json, row);
  }
  return json + "]}";
}

std::string next_json(std::int64_t revision, const Row& row) {
  const auto whole = [](Time time) { return (time + kSecond / 2) / kSecond; };
  return fmt::format(
      R"({{"revision":{},"order":{},"operation":{},"quantity":{},"setup_s":{},"start_s":{},"end_s":{}}})", revision,
      json_string(row.order), json_string(row.operation), std::llround(std::ceil(row.quantity)), whole(row.setup),
      whole(row.start), whole(row.end));
}

}  // namespace

std::vector<Message> DispatchLists::news(const Schedule& schedule, const std::map<std::string, MachineState>& machines,
                                         std::size_t rows) {
  std::map<std::string, std::vector<const Row*>> lanes;
  for (Lane& lane : lanes_of(schedule)) lanes[lane.machine] = std::move(lane.rows);
  std::vector<Message> messages;
  std::vector<Message> for_controllers;
  for (const auto& [id, machine] : machines) {
    const auto [entry, is_new] = told_.try_emplace(id);
    Told& told = entry->second;
    const bool regardless = std::exchange(told.removed, machine.removed) != machine.removed || is_new;
    const RowSpan lane = lanes[id];
    const RowSpan ahead(
        std::find_if(lane.begin(), lane.end(), [](const Row* row) { return row->state != RowState::kRunning; }),
        lane.end());
    if (note(told.list, lane.first(std::min(rows, lane.size())), regardless)) {
      messages.push_back(
          {topics_.dispatch(id), machine.removed ? "" : list_json(id, schedule.revision, told.list), true});
    }
    if (note(told.next, ahead.first(std::min<std::size_t>(1, ahead.size())), regardless)) {
      const Row next = told.next.empty() ? Row{.quantity = 0} : told.next[0];
      for_controllers.push_back({topics_.next(id), machine.removed ? "" : next_json(schedule.revision, next), true});
    }
  }
  std::move(for_controllers.begin(), for_controllers.end(), std::back_inserter(messages));
  return messages;
}

}  // namespace batsched

#include "daemon/reports/schedule_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "daemon/formats/problem.h"
#include "daemon/reports/schedule_json.h"
#include "daemon/reports/table.h"
#include "daemon/workbook/csv.h"
#include "scheduler/model/plant_time.h"

namespace batsched {

std::vector<RowList> lists_by_machine(const Schedule& schedule) {
  std::unordered_map<std::string_view, std::vector<const Row*>> by_machine;
  const auto runs = [](const Row* row) { return row->state == RowState::kRunning; };
  for (const Row& row : schedule.rows) {
    std::vector<const Row*>& rows = by_machine[row.machine];
    rows.insert(runs(&row) ? std::ranges::partition_point(rows, runs) : rows.end(), &row);
  }
  std::vector<RowList> lanes;
  lanes.reserve(by_machine.size());
  for (auto& [machine, rows] : by_machine) lanes.push_back({std::string(machine), std::move(rows)});
  std::sort(lanes.begin(), lanes.end(), [](const RowList& a, const RowList& b) { return natural_less(a.id, b.id); });
  return lanes;
}

Period held_by(const Row& row, const std::string& resource) {
  Period held{kEndOfTime, kLongAgo};
  for (const Hold& hold : row.holds) {
    if (hold.resource == resource)
      held = {std::min(held.from, row.held(hold.during).from), std::max(held.to, row.held(hold.during).to)};
  }
  return held;
}

std::vector<RowList> lists_by_resource(const Schedule& schedule) {
  std::unordered_map<std::string_view, std::vector<std::tuple<bool, Moment, const Row*>>> by_resource;
  for (const Row& row : schedule.rows) {
    for (const Hold& hold : row.holds) {
      auto& list = by_resource[hold.resource];
      if (list.empty() || std::get<2>(list.back()) != &row)
        list.emplace_back(row.state != RowState::kRunning, held_by(row, hold.resource).from, &row);
    }
  }
  std::vector<RowList> lists;
  for (auto& [id, entries] : by_resource) {
    if (!std::ranges::is_sorted(entries)) std::ranges::sort(entries);
    RowList& list = lists.emplace_back(RowList{std::string(id)});
    for (const auto& [waits, from, row] : entries) list.rows.push_back(row);
  }
  std::sort(lists.begin(), lists.end(), [](const RowList& a, const RowList& b) { return natural_less(a.id, b.id); });
  return lists;
}

std::vector<std::vector<Bar>> tracks_of(const RowList& list, bool of_resource) {
  std::vector<std::vector<Bar>> tracks(1);
  std::vector<Moment> ends{kLongAgo};
  for (const Row* row : list.rows) {
    Bar bar{row, {row->setup_start, row->setup > 0 ? row->setup_end : row->setup_start}, {row->start, row->end}};
    if (of_resource) {
      const Period held = held_by(*row, list.id);
      if (held.from >= row->start) bar.setup = {row->start, row->start};
      if (held.to <= row->start) bar.work = {held.to, held.to};
    }
    const Moment from = bar.setup.length() > 0 ? bar.setup.from : bar.work.from;
    const auto track = from == bar.work.to ? 0 : std::find_if(ends.begin(), ends.end(), [&](Moment end) {
                                                   return end <= from;
                                                 }) - ends.begin();
    if (track == std::ssize(tracks)) {
      tracks.emplace_back();
      ends.push_back(kLongAgo);
    }
    tracks[track].push_back(bar);
    ends[track] = std::max(ends[track], bar.work.to);
  }
  return tracks;
}

std::string holds_text(const Row& row) {
  std::string text;
  for (const Hold& hold : row.holds)
    text += (text.empty() ? "" : "; ") + hold.resource +
            (hold.during == During::kAll ? "" : fmt::format(" ({})", name_of(hold.during)));
  return text;
}

std::string moment_text(const Schedule& schedule, const date::time_zone* zone, Moment moment) {
  if (schedule.now != kEpoch) return wall_clock_text(zone, moment);
  const Time time = moment - kEpoch;
  const std::string fraction = time % kSecond == 0 ? "" : fmt::format(".{:03}", std::abs(time % kSecond));
  const Time size = std::abs(time);
  return fmt::format("{}{}:{:02}:{:02}{}", time < 0 ? "-" : "", size / kHour, size / kMinute % 60, size / kSecond % 60,
                     fraction);
}

namespace {

std::string due_text(const Schedule& schedule, const date::time_zone* zone, Moment due) {
  return schedule.now != kEpoch ? deadline_text(zone, due) : moment_text(schedule, zone, due);
}

std::string pieces_text(const Row& row) {
  std::string text = fmt::to_string(row.quantity);
  if (row.done > 0) text += fmt::format(", {} done", row.done);
  if (row.scrap > 0) text += fmt::format(", {} scrap", row.scrap);
  return text;
}

}  // namespace

std::string schedule_table(const Schedule& schedule, const date::time_zone* zone) {
  const auto moment = [&](Moment time) { return moment_text(schedule, zone, time); };
  std::vector<std::vector<std::string>> rows{
      {"MACHINE", "ORDER", "OPERATION", "STATE", "SETUP", "START", "END", "PIECES"}};
  const bool crewed =
      std::any_of(schedule.rows.begin(), schedule.rows.end(), [](const Row& row) { return !row.holds.empty(); });
  if (crewed) rows[0].emplace_back("RESOURCES");
  for (const RowList& lane : lists_by_machine(schedule)) {
    for (const Row* row : lane.rows) {
      const char* pin = row->pin_missed ? ", pin missed" : row->pinned ? ", pinned" : "";
      rows.push_back({row->machine, row->order, row->operation, fmt::format("{}{}", name_of(row->state), pin),
                      row->setup > 0 ? duration_text(row->setup) : "-", moment(row->start), moment(row->end),
                      pieces_text(*row)});
      if (crewed) rows.back().push_back(holds_text(*row));
    }
  }
  std::string text = schedule.rows.empty() ? "Nothing is planned.\n" : table_text(std::move(rows));
  rows = {{"UNSCHEDULED", "OPERATION", "REASON"}};
  for (const Unscheduled& gap : schedule.unscheduled) rows.push_back({gap.order, gap.operation, gap.reason});
  if (rows.size() > 1) text += '\n' + table_text(std::move(rows));
  rows = {{"LATE", "DUE", "BY", "BECAUSE"}};
  for (const PlannedOrder& order : schedule.orders) {
    if (order.tardiness() > 0)
      rows.push_back({order.order, due_text(schedule, zone, order.due.value_or(kEpoch)),
                      (order.end ? "" : "at least ") + duration_text(order.tardiness()), order.late_because});
  }
  if (rows.size() > 1) text += '\n' + table_text(std::move(rows));
  return text;
}

std::string schedule_csv(const Schedule& schedule, const date::time_zone* zone) {
  std::string text =
      "\uFEFFmachine,position,order,operation,state,quantity,start,end,setup_s,start_s,end_s,reason,done,scrap,"
      "resources\r\n";
  for (const RowList& lane : lists_by_machine(schedule)) {
    int position = 0;
    for (const Row* row : lane.rows) {
      text += fmt::format("{},{},{},{},{},{},{},{},{},{},{},,{},{},{}\r\n", csv_text_cell(row->machine), ++position,
                          csv_text_cell(row->order), csv_text_cell(row->operation), name_of(row->state), row->quantity,
                          moment_text(schedule, zone, row->start), moment_text(schedule, zone, row->end),
                          seconds_text(row->setup), seconds_text(row->start), seconds_text(row->end), row->done,
                          row->scrap, csv_text_cell(holds_text(*row)));
    }
  }
  for (const Unscheduled& gap : schedule.unscheduled) {
    text += fmt::format(",,{},{},unscheduled,,,,,,,{},,,\r\n", csv_text_cell(gap.order), csv_text_cell(gap.operation),
                        csv_text_cell(gap.reason));
  }
  return text;
}

}  // namespace batsched

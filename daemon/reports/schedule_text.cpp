#include "daemon/reports/schedule_text.h"

#include <fmt/format.h>

#include <algorithm>

#include "daemon/formats/csv.h"
#include "daemon/formats/problem.h"
#include "daemon/reports/schedule_json.h"
#include "daemon/reports/table.h"
#include "scheduler/model/plant_time.h"

namespace batsched {

std::vector<Lane> lanes_of(const Schedule& schedule) {
  std::map<std::string_view, std::vector<const Row*>> by_machine;
  for (const bool running : {true, false}) {
    for (const Row& row : schedule.rows) {
      if ((row.state == RowState::kRunning) == running) by_machine[row.machine].push_back(&row);
    }
  }
  std::vector<Lane> lanes;
  lanes.reserve(by_machine.size());
  for (auto& [machine, rows] : by_machine) lanes.push_back({std::string(machine), std::move(rows)});
  std::sort(lanes.begin(), lanes.end(),
            [](const Lane& a, const Lane& b) { return natural_less(a.machine, b.machine); });
  return lanes;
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

/// An order that is due at midnight is due on the day that ends then.
std::string due_text(const Schedule& schedule, const date::time_zone* zone, Moment due) {
  const std::string moment = moment_text(schedule, zone, due);
  const std::size_t midnight = moment.find(" 00:00:00");
  return midnight == std::string::npos ? moment : wall_clock_text(zone, due - 1).substr(0, midnight);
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
  for (const Lane& lane : lanes_of(schedule)) {
    for (const Row* row : lane.rows) {
      const char* pin = row->pin_missed ? ", pin missed" : row->pinned ? ", pinned" : "";
      rows.push_back({row->machine, row->order, row->operation, fmt::format("{}{}", name_of(row->state), pin),
                      row->setup > 0 ? duration_text(row->setup) : "-", moment(row->start), moment(row->end),
                      pieces_text(*row)});
    }
  }
  std::string text = schedule.rows.empty() ? "Nothing is planned.\n" : table_text(std::move(rows));
  rows = {{"UNSCHEDULED", "OPERATION", "REASON"}};
  for (const Unscheduled& gap : schedule.unscheduled) rows.push_back({gap.order, gap.operation, gap.reason});
  if (rows.size() > 1) text += '\n' + table_text(std::move(rows));
  rows = {{"LATE", "DUE", "BY", "BECAUSE"}};
  for (const Outlook& order : schedule.orders) {
    if (order.tardiness() > 0)
      rows.push_back({order.order, due_text(schedule, zone, order.due.value_or(kEpoch)),
                      (order.end ? "" : "at least ") + duration_text(order.tardiness()), order.late_because});
  }
  if (rows.size() > 1) text += '\n' + table_text(std::move(rows));
  return text;
}

std::string schedule_csv(const Schedule& schedule, const date::time_zone* zone) {
  std::string text =
      "\uFEFFmachine,position,order,operation,state,quantity,start,end,setup_s,start_s,end_s,reason,done,scrap\r\n";
  for (const Lane& lane : lanes_of(schedule)) {
    int position = 0;
    for (const Row* row : lane.rows) {
      text += fmt::format("{},{},{},{},{},{},{},{},{},{},{},,{},{}\r\n", csv_text_cell(row->machine), ++position,
                          csv_text_cell(row->order), csv_text_cell(row->operation), name_of(row->state), row->quantity,
                          moment_text(schedule, zone, row->start), moment_text(schedule, zone, row->end),
                          seconds_text(row->setup), seconds_text(row->start), seconds_text(row->end), row->done,
                          row->scrap);
    }
  }
  for (const Unscheduled& gap : schedule.unscheduled) {
    text += fmt::format(",,{},{},unscheduled,,,,,,,{},,\r\n", csv_text_cell(gap.order), csv_text_cell(gap.operation),
                        csv_text_cell(gap.reason));
  }
  return text;
}

}  // namespace batsched

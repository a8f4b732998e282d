#include "daemon/reports/shift_workbook.h"

#include <fmt/format.h>

#include "daemon/formats/json.h"
#include "daemon/formats/problem.h"
#include "daemon/reports/schedule_text.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

std::string notes_of(const Row& row) {
  std::vector<std::string> notes;
  if (row.state != RowState::kPlanned) notes.emplace_back(row.state == RowState::kRunning ? "Running" : "Being set up");
  if (row.due && row.end > *row.due) notes.emplace_back("Late");
  const Json data = row.data.empty() ? Json::object() : Json::parse(row.data);
  for (const auto& [key, value] : data.get_ref<const Json::object_t&>())
    notes.push_back(fmt::format("{}: {}", key, value.is_string() ? value.get<std::string>() : json_text(value)));
  return fmt::to_string(fmt::join(notes, "; "));
}

class ShiftSheets {
 public:
  ShiftSheets(const Schedule& schedule, const date::time_zone* zone, Period shift)
      : schedule_(schedule), zone_(zone), shift_(shift) {}

  SheetToWrite of_machine(const std::string& id, const MachineState* machine,
                          const std::vector<const Row*>& rows) const {
    using enum SheetColumn::Holds;
    SheetToWrite sheet{id,
                       title(id, rows.empty()),
                       {{"No.", kNumber},
                        {"Order"},
                        {"Operation"},
                        {"Product", kText, "", true},
                        {"Pieces", kNumber},
                        {"Setup from", kDate, "", true},
                        {"Start", kDate},
                        {"End", kDate},
                        {"Due", kDate, "", true},
                        {"People and tools", kText, "", true},
                        {"Notes", kText, "", true},
                        {"Good", kNumber},
                        {"Scrap", kNumber}}};
    auto stops = machine != nullptr ? stops_of(*machine, rows) : std::vector<Stop>();
    const auto add_stops_before = [&](Moment start) {
      for (; !stops.empty() && stops.front().from < start; stops.erase(stops.begin())) {
        const Stop& stop = stops.front();
        sheet.rows.push_back(
            {{}, {}, {}, {}, {}, {}, clock(stop.from), stop.to ? clock(*stop.to) : CellValue(), {}, {}, stop.text});
      }
    };
    const auto counted = [](double pieces) { return pieces > 0 ? CellValue(pieces) : CellValue(); };
    for (double number = 0; const Row* row : rows) {
      add_stops_before(row->start);
      sheet.rows.push_back({++number, row->order, row->operation, row->product, row->quantity,
                            row->setup > 0 ? clock(row->setup_start) : CellValue(), clock(row->start), clock(row->end),
                            row->due ? CellValue(date_cell(zone_, *row->due, true)) : CellValue(), holds_text(*row),
                            notes_of(*row), counted(row->done), counted(row->scrap)});
    }
    add_stops_before(kEndOfTime);
    return sheet;
  }

  SheetToWrite unscheduled() const {
    SheetToWrite sheet{"Unscheduled", "Work that has no place in the plan", {{"Order"}, {"Operation"}, {"Reason"}}};
    for (const Unscheduled& gap : schedule_.unscheduled) sheet.rows.push_back({gap.order, gap.operation, gap.reason});
    return sheet;
  }

 private:
  struct Stop {
    Moment from;
    std::optional<Moment> to;
    std::string text;
  };

  CellValue clock(Moment moment) const { return WallDate{to_wall_clock(zone_, moment)}; }

  std::string title(const std::string& machine, bool idle) const {
    const auto minute = [&](Moment moment) { return minute_text(zone_, moment); };
    return fmt::format("{}{}{}{} (plan of {})", machine, idle ? ": nothing is planned" : "",
                       shift_.from > kLongAgo ? ", from " + minute(shift_.from) : "",
                       shift_.to < kEndOfTime ? (shift_.from > kLongAgo ? " to " : ", to ") + minute(shift_.to) : "",
                       minute(schedule_.now));
  }

  std::vector<Stop> stops_of(const MachineState& machine, const std::vector<const Row*>& rows) const {
    Period shown{std::max(shift_.from, schedule_.now), shift_.to < kEndOfTime ? shift_.to : schedule_.now + kDay};
    for (const Row* row : rows) shown.to = shift_.to < kEndOfTime ? shown.to : std::max(shown.to, row->end);
    std::vector<Stop> stops;
    if (machine.down && machine.down_until.value_or(kEndOfTime) > shown.from)
      stops.push_back({machine.down_since, machine.down_until, "Down"});
    for (const Period& closed : machine.spec.closed) {
      if (closed.to <= shown.from || closed.from >= shown.to) continue;
      const auto told =
          std::ranges::find(machine.changes.all, CalendarEntry{closed.from, closed.to}, &CalendarChange::entry);
      stops.push_back(
          {closed.from, closed.to,
           told != machine.changes.all.end() && !told->reason.empty() ? "Closed: " + told->reason : "Closed"});
    }
    std::ranges::sort(stops, {}, &Stop::from);
    return stops;
  }

  const Schedule& schedule_;
  const date::time_zone* zone_;
  Period shift_;
};

}  // namespace

std::vector<SheetToWrite> shift_sheets(const Schedule& schedule, const std::map<std::string, MachineState>& machines,
                                       const date::time_zone* zone, Period shift) {
  std::map<std::string, std::vector<const Row*>, decltype(&natural_less)> lists(natural_less);
  for (const auto& [id, machine] : machines) {
    if (!machine.removed) lists[id];
  }
  for (RowList& list : lists_by_machine(schedule)) lists[list.id] = std::move(list.rows);
  const ShiftSheets maker(schedule, zone, shift);
  std::vector<SheetToWrite> sheets;
  for (const auto& [id, rows] : lists) {
    const auto machine = machines.find(id);
    sheets.push_back(maker.of_machine(id, machine != machines.end() ? &machine->second : nullptr, rows));
  }
  if (!schedule.unscheduled.empty() || sheets.empty()) sheets.push_back(maker.unscheduled());
  return sheets;
}

}  // namespace batsched

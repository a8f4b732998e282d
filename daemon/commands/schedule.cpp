#include <set>

#include "daemon/commands/with_database.h"
#include "daemon/formats/fields.h"
#include "daemon/reports/schedule_json.h"
#include "daemon/reports/schedule_text.h"
#include "daemon/reports/shift_workbook.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

/// A time of day is today's, but for the end of a shift it is the first after `from`.
Moment bound_of_shift(const std::string& text, BareDate bare, Moment from, TimeContext context) {
  const std::string word = lower(trim(text));
  const bool is_end = bare == BareDate::kEnd;
  const auto on_day = [&](int day, Time clock) { return from_wall_clock(context.zone, day * kDay + clock); };
  const int today = plant_day(context.zone, wall_clock());
  if (word == "now") return wall_clock();
  if (word == "today" || word == "tomorrow") return on_day(today + (word == "tomorrow" ? 1 : 0), is_end ? kDay : 0);
  if (word.starts_with('+')) return from + within_duration_limit(parse_duration(word.substr(1)));
  const bool is_clock = word.find_first_of("-/.") == std::string::npos && (word.find(':') <= 2 || word.ends_with('m'));
  if (!is_clock) return parse_time(text, bare, context);
  const Time clock = parse_time_of_day(word);
  const int day = plant_day(context.zone, from);
  return on_day(is_end && on_day(day, clock) <= from ? day + 1 : day, clock);
}

Period shift_of(const ScheduleArguments& arguments, const TimeContext& context) {
  Period shift{kLongAgo, kEndOfTime};
  if (!arguments.from.empty())
    shift.from =
        at_place("--from", [&] { return bound_of_shift(arguments.from, BareDate::kStart, wall_clock(), context); });
  if (!arguments.to.empty()) {
    const Moment from = arguments.from.empty() ? wall_clock() : shift.from;
    shift.to = at_place("--to", [&] { return bound_of_shift(arguments.to, BareDate::kEnd, from, context); });
  }
  if (shift.to <= shift.from) throw InputError("--to", "it must be later than --from");
  return shift;
}

}  // namespace

int schedule_command(const SettingFlags& flags, const ScheduleArguments& arguments) {
  return with_database(flags, [&](const std::string& path) {
    Reader reader(path);
    const date::time_zone* zone = zone_named(reader.timezone());
    const Period shift = shift_of(arguments, {zone, Configuration::load_files(flags).time_context().order});
    Schedule schedule = reader.schedule();
    std::map<std::string, MachineState> machines = reader.machines();
    if (!arguments.machine.empty()) {
      require_known("--machine", arguments.machine, machines);
      std::erase_if(schedule.rows, [&](const Row& row) { return row.machine != arguments.machine; });
      std::erase_if(machines, [&](const auto& entry) { return entry.first != arguments.machine; });
    }
    if (!arguments.resource.empty()) {
      require_known("--resource", arguments.resource, reader.resources());
      std::erase_if(schedule.rows, [&](const Row& row) { return held_by(row, arguments.resource).length() < 0; });
      std::erase_if(machines, [&](const auto& entry) {
        return std::ranges::count(schedule.rows, entry.first, &Row::machine) == 0;
      });
    }
    std::erase_if(schedule.rows, [&](const Row& row) {
      return row.held(During::kAll).from >= shift.to || (row.end <= shift.from && row.start < shift.from);
    });
    if (!arguments.machine.empty() || !arguments.resource.empty()) schedule.unscheduled.clear();
    if (!(arguments.machine + arguments.resource + arguments.from + arguments.to).empty()) {
      std::set<std::string> orders;
      for (const Row& row : schedule.rows) orders.insert(row.order);
      for (const Unscheduled& gap : schedule.unscheduled) orders.insert(gap.order);
      std::erase_if(schedule.orders, [&](const PlannedOrder& order) { return !orders.contains(order.order); });
    }
    if (!arguments.xlsx.empty()) {
      refuse_if_database(arguments.xlsx, path);
      write_xlsx(arguments.xlsx, shift_sheets(schedule, machines, zone, shift));
      fmt::print(stderr, "Wrote {} operations to {}.\n", schedule.rows.size(), arguments.xlsx);
    }
    if (arguments.json) print(schedule_json(schedule) + '\n');
    if (arguments.csv) print(schedule_csv(schedule, zone));
    if (!arguments.json && !arguments.csv && arguments.xlsx.empty()) print_schedule(schedule, zone);
    return 0;
  });
}

}  // namespace batsched

#include "daemon/formats/machine_json.h"

#include <fmt/format.h>

#include <set>

#include "daemon/formats/record_json.h"
#include "scheduler/model/limits.h"

namespace batsched {
namespace {

constexpr std::array<std::string_view, 7> kWeekdays{"sunday",   "monday", "tuesday", "wednesday",
                                                    "thursday", "friday", "saturday"};
constexpr unsigned kEveryDay = 0x7F;

unsigned weekday_named(const std::string& name) {
  for (unsigned day = 0; day < kWeekdays.size(); ++day) {
    if (name.size() >= 2 && kWeekdays[day].starts_with(name)) return day;
  }
  throw BadValue(fmt::format(R"('{}' is not a day; write "mon" to "sun", or a range like "mon-fri")", excerpt(name)));
}

unsigned days_from(const Json& value) {
  unsigned days = 0;
  for (const std::string& item : ids_from(value)) {
    for (const std::string& range : split(lower(item), ",;")) {
      const std::vector<std::string> ends = split(range, "-");
      const unsigned last = weekday_named(ends.size() == 2 ? ends[1] : range);
      for (unsigned day = weekday_named(ends.size() == 2 ? ends[0] : range); day != last; day = (day + 1) % 7)
        days |= 1U << day;
      days |= 1U << last;
    }
  }
  if (days == 0) throw BadValue("it must name a day; leave it out for every day");
  return days;
}

Shift read_shift(Fields fields) {
  const auto time_of_day = [](const Json& value) { return parse_time_of_day(text_from(value)); };
  const Shift shift{fields.maybe("days", days_from).value_or(kEveryDay), fields.require("from", time_of_day),
                    fields.require("to", time_of_day)};
  fields.finish();
  return shift;
}

std::vector<Period> read_intervals(Fields& fields, std::string_view key) {
  std::vector<Period> intervals;
  const Json* list = fields.find(key);
  const auto add = [&](const Json& from, const Json& to) {
    TimeContext& context = fields.reading().time;
    intervals.push_back({time_from(from, BareDate::kStart, context), time_from(to, BareDate::kEnd, context)});
    if (intervals.back().to < intervals.back().from) throw BadValue("it ends before it begins");
  };
  if (list != nullptr && list->is_array() && list->size() == 2 && (*list)[0].is_primitive() &&
      (*list)[1].is_primitive()) {
    throw InputError(fields.path(key),
                     "it is ambiguous: write one interval as [[from, to]], and two days as [[day, day], [day, day]]");
  }
  fields.each(key, [&](const Json& item, const std::string& /*place*/) {
    if (item.is_array() && item.size() == 2) return add(item[0], item[1]);
    if (item.is_object()) return add(member(item, "from"), member(item, "to"));
    if (item.is_string()) add(item, item);
    if (!item.is_string() || intervals.back().from == intervals.back().to)
      throw BadValue("an interval is [from, to], or one date");
  });
  return intervals;
}

std::map<std::string, double> capabilities_from(const Json& value) {
  std::map<std::string, double> capabilities;
  if (!value.is_object()) {
    for (const std::string& name : ids_from(value)) capabilities[name] = 1;
    return capabilities;
  }
  for (const auto& [name, speed] : value.get_ref<const Json::object_t&>()) {
    try {
      capabilities[id_from(name)] = number_from(speed, limits::kSlowestSpeed, limits::kFastestSpeed);
    } catch (const BadValue& error) {
      throw BadValue(fmt::format("the speed of '{}': {}", excerpt(name), error.what()));
    }
  }
  return capabilities;
}

void read_setups(Fields fields, Machine& machine) {
  machine.default_setup = fields.maybe("default", duration_from).value_or(0);
  std::set<std::string> families;
  fields.each("pairs", [&](const Json& item, const std::string& place) {
    Fields pair(item, place, fields.reading());
    const auto family = [&](std::string_view key) {
      const Json* value = pair.find(key, true);
      if (value == nullptr) pair.missing(key);
      return *families.insert(name_from(*value)).first;
    };
    const std::pair change{family("from"), family("to")};
    const Time time = pair.require("time", duration_from);
    if (machine.setups.try_emplace(change, time).first->second != time)
      throw BadValue("this pair is given twice, with different times");
    if (families.size() > limits::kFamiliesPerMachine)
      throw BadValue(fmt::format("the pairs name more than the limit of {} families", limits::kFamiliesPerMachine));
    pair.finish();
  });
  fields.finish();
}

}  // namespace

Machine read_machine(Fields& fields) {
  Machine machine{.id = fields.require("id", id_from)};
  machine.capabilities = fields.maybe("capabilities", capabilities_from).value_or(machine.capabilities);
  read_fields(fields, machine);
  if (const Json* setups = fields.find("setups"); setups != nullptr && setups->is_primitive()) {
    machine.default_setup = fields.require("setups", duration_from);
  } else if (setups != nullptr) {
    read_setups(Fields(*setups, fields.path("setups"), fields.reading()), machine);
  }
  fields.each("shifts", [&](const Json& item, const std::string& place) {
    if (machine.shifts.size() == limits::kShiftsPerMachine)
      throw BadValue(fmt::format("there are more than the limit of {} shifts", limits::kShiftsPerMachine));
    machine.shifts.push_back(read_shift(Fields(item, place, fields.reading())));
  });
  machine.open = read_intervals(fields, "open");
  machine.closed = read_intervals(fields, "closed");
  return machine;
}

Json machine_json(const Machine& machine) {
  Json json{{"id", machine.id}};
  if (!machine.capabilities.empty()) json["capabilities"] = machine.capabilities;
  write_fields(json, machine);
  if (machine.default_setup > 0) json["setups"]["default"] = json_seconds(machine.default_setup);
  for (const auto& [pair, time] : machine.setups) {
    json["setups"]["pairs"].push_back({{"from", pair.first}, {"to", pair.second}, {"time", json_seconds(time)}});
  }
  const auto clock = [](Time time) {
    return fmt::format("{:02}:{:02}:{:02}", time / kHour, time / kMinute % 60, time / kSecond % 60);
  };
  for (const Shift& shift : machine.shifts) {
    Json days = Json::array();
    for (unsigned day = 0; day < kWeekdays.size(); ++day) {
      if (((shift.days >> day) & 1U) != 0) days.push_back(kWeekdays[day].substr(0, 3));
    }
    json["shifts"].push_back({{"days", days}, {"from", clock(shift.from)}, {"to", clock(shift.to)}});
  }
  for (const auto& [key, intervals] : {std::pair{"open", &machine.open}, {"closed", &machine.closed}}) {
    for (const Period& interval : *intervals)
      json[key].push_back(Json::array({json_seconds(interval.from), json_seconds(interval.to)}));
  }
  return json;
}

}  // namespace batsched

#include "daemon/formats/calendar_json.h"

#include <fmt/format.h>

#include "scheduler/model/limits.h"

namespace batsched {
namespace {

constexpr std::array<std::string_view, 7> kWeekdays{"sunday",   "monday", "tuesday", "wednesday",
                                                    "thursday", "friday", "saturday"};
constexpr std::array<std::string_view, 7> kGermanWeekdays{"sonntag",    "montag",  "dienstag", "mittwoch",
                                                          "donnerstag", "freitag", "samstag"};

unsigned weekday_named(const std::string& name) {
  for (unsigned day = 0; day < kWeekdays.size(); ++day) {
    if (name.size() >= 2 && (kWeekdays[day].starts_with(name) || kGermanWeekdays[day].starts_with(name))) return day;
  }
  throw BadValue(fmt::format(R"('{}' is not a day; write "mon" to "sun", or a range like "mon-fri")", excerpt(name)));
}

int part_of(int count, const Json& value) {
  const int part = whole_number_from(value, 0, limits::kCount);
  if (part > count) throw BadValue(fmt::format("{} is more than the resource's count of {}", part, count));
  return part;
}

}  // namespace

unsigned days_from(const Json& value) {
  unsigned days = 0;
  for (const std::string& item : ids_from(value)) {
    std::string plain = lower(item);
    for (const std::string_view dash : {"\u2013", " to ", " bis "}) {
      for (std::size_t at = 0; (at = plain.find(dash, at)) != std::string::npos;) plain.replace(at, dash.size(), "-");
    }
    std::erase(plain, '.');
    for (const std::string& range : split(plain, ",;|")) {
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

std::string days_text(unsigned days) {
  const auto has = [&](unsigned day) { return day <= 7 && ((days >> (day % 7)) & 1U) != 0; };
  std::string text;
  for (unsigned day = 1; day <= 7; ++day) {
    const bool goes_on = day > 1 && has(day - 1);
    if (has(day) && !(goes_on && has(day + 1)))
      text.append(goes_on ? "-" : text.empty() ? "" : ", ").append(kWeekdays[day % 7].substr(0, 3));
  }
  return text;
}

std::vector<Shift> read_shifts(Fields& fields, std::optional<int> count) {
  std::vector<Shift> shifts;
  fields.each("shifts", [&](const Json& item, const std::string& place) {
    if (shifts.size() == limits::kShifts)
      throw BadValue(fmt::format("there are more than the limit of {} shifts", limits::kShifts));
    Fields shift(item, place, fields.reading());
    const auto time_of_day = [](const Json& value) { return parse_time_of_day(text_from(value)); };
    shifts.push_back({shift.maybe("days", days_from).value_or(kEveryDay), shift.require("from", time_of_day),
                      shift.require("to", time_of_day)});
    if (count) shifts.back().count = shift.maybe("count", [&](const Json& value) { return part_of(*count, value); });
    shift.finish();
  });
  return shifts;
}

std::vector<CalendarEntry> read_entries(Fields& fields, std::string_view key, std::optional<int> count) {
  std::vector<CalendarEntry> entries;
  const Json* list = fields.find(key);
  const auto add = [&](const Json& from, const Json& to, const Json& some) {
    if (entries.size() == limits::kCalendarEntries)
      throw BadValue(fmt::format("there are more than the limit of {} intervals", limits::kCalendarEntries));
    TimeContext& context = fields.reading().time;
    entries.push_back({time_from(from, BareDate::kStart, context), time_from(to, BareDate::kEnd, context)});
    if (entries.back().to < entries.back().from) throw BadValue("it ends before it begins");
    if (count && !some.is_null()) entries.back().count = part_of(*count, some);
  };
  const auto is_value = [](const Json& item) { return item.is_primitive(); };
  if (list != nullptr && list->is_array() && (list->size() == 2 || (list->size() == 3 && list->back().is_number())) &&
      std::all_of(list->begin(), list->end(), is_value)) {
    throw InputError(fields.path(key),
                     "it is ambiguous: write one interval as [[from, to]], and two days as [[day, day], [day, day]]");
  }
  fields.each(key, [&](const Json& item, const std::string& /*place*/) {
    if (item.is_array() && item.size() == 2) return add(item[0], item[1], Json());
    if (item.is_array() && item.size() == 3 && count) return add(item[0], item[1], item[2]);
    if (item.is_object()) return add(member(item, "from"), member(item, "to"), member(item, "count"));
    if (item.is_string()) add(item, item, Json());
    if (!item.is_string() || entries.back().from == entries.back().to)
      throw BadValue(fmt::format("an interval is [from, to]{}, or one date", count ? " or [from, to, how many]" : ""));
  });
  return entries;
}

void write_shifts(Json& json, const std::vector<Shift>& shifts) {
  const auto clock = [](Time time) {
    return fmt::format("{:02}:{:02}:{:02}", time / kHour, time / kMinute % 60, time / kSecond % 60);
  };
  for (const Shift& shift : shifts) {
    Json days = Json::array();
    for (unsigned day = 0; day < kWeekdays.size(); ++day) {
      if (((shift.days >> day) & 1U) != 0) days.push_back(kWeekdays[day].substr(0, 3));
    }
    json["shifts"].push_back({{"days", days}, {"from", clock(shift.from)}, {"to", clock(shift.to)}});
    if (shift.count) json["shifts"].back()["count"] = *shift.count;
  }
}

Json entry_json(const CalendarEntry& entry) {
  Json json = Json::array({json_seconds(entry.from), json_seconds(entry.to)});
  if (entry.count) json.push_back(*entry.count);
  return json;
}

}  // namespace batsched

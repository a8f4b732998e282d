#include <fmt/format.h>

#include "daemon/formats/calendar_json.h"
#include "daemon/sheets/subjects.h"
#include "scheduler/model/limits.h"
#include "scheduler/text/duration.h"
#include "scheduler/text/names.h"

namespace batsched {
namespace {

/// In the language of the heading, since "di" and "do" are other days in French and Spanish than in German.
unsigned days_in(std::string_view text, const Language* language) {
  if (language == nullptr || language->words("lists", "weekdays").empty()) return days_from(text);
  const Words& days = language->words("lists", "weekdays");
  std::string english;
  for (std::size_t at = 0, end = 0; at < text.size(); at = end + 1) {
    end = std::min(text.find_first_of(" ,;|-", at), text.size());
    const std::string word = plain_word(text.substr(at, end - at));
    const Words& shorter = language->words("lists", "short weekdays");
    auto day = std::ranges::find_if(
                   days, [&](const std::string& name) { return word.size() >= 2 && name.starts_with(word); }) -
               days.begin();
    if (const auto found = std::ranges::find(shorter, word); found != shorter.end()) day = found - shorter.begin();
    english += day < std::ssize(days) ? days_text(1U << day)
               : std::ranges::count(language->words("lists", "through"), word) > 0
                   ? "-"
                   : std::string(text.substr(at, end - at));
    english += text.substr(end, 1);
  }
  return days_from(english);
}

Time length_of(const Shift& shift) {
  return shift.to > shift.from ? shift.to - shift.from : shift.to + kDay - shift.from;
}

/// Counted from the shift's beginning. Nothing if it has none.
std::optional<Interval> break_in(const TableRow& row, const Shift& shift) {
  const auto since_start = [&](std::string_view time) { return (parse_time_of_day(time) - shift.from + kDay) % kDay; };
  const auto checked = [&](Interval pause) {
    if (pause.from <= 0 || pause.to < pause.from || pause.to >= length_of(shift))
      throw BadValue("the break is not within its shift");
    return pause;
  };
  const auto from = row.has_value("break_from") ? row.read(row.heading("break_from"), since_start) : std::nullopt;
  if (from && row.has_value("break_to"))
    return row.read(row.heading("break_to"), [&](std::string_view text) {
      return checked({*from, since_start(text)});
    });
  const Heading* heading = row.heading("break");
  if (!row.has_value("break")) {
    if (from || row.has_value("break_to"))
      row.warn(from ? "break_from" : "break_to", "a break needs both its ends, so it is passed over", "");
    return std::nullopt;
  }
  return row.read(heading, [&](std::string_view text) {
    if (const std::vector<std::string> ends = split(text, "-"); ends.size() == 2)
      return checked({since_start(ends[0]), since_start(ends[1])});
    const bool is_clock = std::ranges::count(text, ':') == 1;
    const Time length =
        parse_duration(std::string(text) + (is_clock ? ":00" : ""), heading->unit.time.value_or(kMinute));
    const Time start = from.value_or((length_of(shift) - length) / 2 / kMinute * kMinute);
    if (!from && length > 0)
      row.warn("break",
               "it gives no time of day, so the break is planned in the middle of the shift; write it as 12:00-12:30",
               "");
    return checked({start, start + length});
  });
}

/// The shift, or its parts before and after the break.
std::vector<Shift> parts_of_shift(const TableRow& row, const Shift& shift) {
  const std::optional<Interval> pause = break_in(row, shift);
  if (!pause || pause->length() == 0) return {shift};
  const Time resumes = shift.from + pause->to;
  const unsigned next_days = ((shift.days << 1U) | (shift.days >> 6U)) & kEveryDay;
  return {{shift.days, shift.from, (shift.from + pause->from) % kDay},
          {resumes >= kDay ? next_days : shift.days, resumes % kDay, shift.to}};
}

}  // namespace

void read_shifts(const Tables& tables, SheetsRead& read) {
  Subjects subjects(tables, {"shifts"}, read);
  for_each_row(tables, {"from", "to"}, [&](const TableRow& row) {
    if (!row.has("days")) row.warn("days", "it names no days, and so holds for all seven", "no days");
    const Heading* days = row.heading("days");
    const std::vector<Shift> parts = parts_of_shift(
        row, {row.read(days, [&](std::string_view text) { return days_in(text, days->language); }).value_or(kEveryDay),
              row.read(row.heading("from"), parse_time_of_day).value_or(0),
              row.read(row.heading("to"), parse_time_of_day).value_or(0)});
    const auto add = [&](auto& record, std::optional<int> count) {
      if (record.shifts.size() + parts.size() > limits::kShifts)
        return row.fault("from", fmt::format("'{}' has more than the limit of {} shifts", record.id, limits::kShifts));
      for (const Shift& part : parts) record.shifts.emplace_back(part).count = count;
    };
    const Subjects::Names& names = subjects.named_by(row);
    for (const std::string& id : names.machines) add(subjects.machine(id), std::nullopt);
    for (const std::string& id : names.resources) {
      Resource& resource = subjects.resource(id);
      add(resource, part_of(resource, row, read.file));
    }
  });
}

}  // namespace batsched

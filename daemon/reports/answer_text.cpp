#include "daemon/reports/answer_text.h"

#include <fmt/format.h>

#include <cmath>

#include "daemon/formats/values.h"
#include "daemon/reports/table.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

Time time_in(const Json& object, std::string_view key) {
  const Json& value = member(object, key);
  return value.is_number() ? std::llround(std::clamp(value.get<double>() * kSecond, -1e18, 1e18)) : 0;
}

std::string text_in(const Json& object, std::string_view key) {
  return member(object, key).is_null() ? "" : text_from(member(object, key));
}

/// "Monday 2027-03-01 06:00".
std::string end_text(const Json& object, const Json& result, std::string_view key = "end_s") {
  constexpr std::array<const char*, 7> kFrom1970{"Thursday", "Friday",  "Saturday", "Sunday",
                                                 "Monday",   "Tuesday", "Wednesday"};
  const std::string name = text_in(result, "timezone");
  const date::time_zone* zone = name.empty() ? nullptr : zone_named(name);
  const Moment end = kEpoch + (time_in(object, key) + kMinute - 1) / kMinute * kMinute;
  return fmt::format("{} {}", kFrom1970[std::abs(plant_day(zone, end)) % 7], minute_text(zone, end));
}

std::string change_text(const Json& order) {
  const std::string state = text_in(order, "state");
  if (state != "planned") return state == "new" ? "new" : state == "closed" ? "no longer open" : "no longer planned";
  const Time change = time_in(order, "change_s");
  if (member(order, "change_s") == 0) return "only its due date";
  return member(order, "change_s").is_null() ? "planned again"
                                             : duration_text(std::abs(change)) + (change < 0 ? " earlier" : " later");
}

std::string orders_text(std::int64_t count) {
  return count == 0 ? "No order" : count == 1 ? "1 order" : fmt::format("{} orders", count);
}

}  // namespace

std::string what_if_text(const Json& result) {
  const Json& before = member(result, "before");
  const Json& after = member(result, "after");
  std::string text = orders_text(time_in(after, "orders_late") / kSecond) + " would be late, ";
  text += member(before, "orders_late") == member(after, "orders_late")
              ? "as now.\n"
              : fmt::format("against {} now.\n", text_in(before, "orders_late"));
  const auto is_lost = [](const Json& order) { return member(order, "state") == "unscheduled"; };
  if (const auto lost = std::ranges::count_if(member(result, "orders"), is_lost); lost > 0)
    text += fmt::format("{} could no longer be planned, which these figures do not count.\n", orders_text(lost));
  text += '\n';
  std::vector<std::vector<std::string>> rows{{"", "NOW", "THEN"}};
  for (const auto& [label, key] :
       {std::pair{"Lateness, by weight", "weighted_tardiness_s"}, {"All work is done in", "makespan_s"}})
    rows.push_back({label, duration_text(time_in(before, key)), duration_text(time_in(after, key))});
  if (member(before, "unscheduled") != 0 || member(after, "unscheduled") != 0)
    rows.push_back({"Operations with no place", text_in(before, "unscheduled"), text_in(after, "unscheduled")});
  text += table_text(std::move(rows)) + '\n';
  rows = {{"ORDER", "WOULD END", "CHANGE", "LATE BY"}};
  Json orders = member(result, "orders");
  for (const Json& order : member(result, "redated")) orders.push_back(order);
  for (const Json& order : orders) {
    const Time late = time_in(order, "tardiness_s");
    rows.push_back({text_in(order, "order"), member(order, "end_s").is_null() ? "-" : end_text(order, result),
                    change_text(order), late > 0 ? duration_text(late) : "-"});
  }
  const bool cut = member(result, "truncated") == true;
  text += rows.size() > 1 ? table_text(rows) : cut ? "" : "No order would end otherwise.\n";
  return text + (cut ? "The list of orders is cut to what the broker takes.\n" : "") +
         "\nThis was a question; the plan stays as it is.\n";
}

std::string quote_text(const Json& result, const std::string& what) {
  if (member(result, "end_s").is_null())
    return printable(fmt::format("{} cannot be planned: {}", what, text_in(result, "reason"))) + ".\n";
  std::string text = fmt::format("{} would be done on {} ({}).\n", printable(what), end_text(result, result),
                                 text_in(result, "timezone"));
  if (const Time late = time_in(result, "tardiness_s"); late > 0)
    text += fmt::format("That is {} after it is due.\n", duration_text(late));
  if (!member(result, "safe_end_s").is_null())
    text += fmt::format("Safe to promise: {}. Nine such orders in ten are done by then.\n",
                        end_text(result, result, "safe_end_s"));
  if (const std::string note = text_in(result, "safe_end_note"); !note.empty())
    text += fmt::format("Note: {}.\n", printable(note));
  const Json& delays = member(result, "delays");
  text +=
      fmt::format("{} would be late or later for it{}\n", orders_text(std::ssize(delays)), delays.empty() ? '.' : ':');
  for (const Json& delay : delays) {
    text += fmt::format("  {} would end on {}, {} later than now and {} late\n", printable(text_in(delay, "order")),
                        end_text(delay, result), duration_text(time_in(delay, "delay_s")),
                        duration_text(time_in(delay, "tardiness_s")));
  }
  return text;
}

}  // namespace batsched

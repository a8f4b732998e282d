#include "daemon/reports/schedule_json.h"

#include <fmt/compile.h>

#include <cmath>

#include "daemon/formats/resource_json.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/text/duration.h"

namespace batsched {
namespace {

std::string seconds_or_null(std::optional<Moment> time) { return time ? seconds_text(*time) : "null"; }

template <class Item, class Append>
void append_list(std::string& out, std::string_view key, const std::vector<Item>& items, Append append) {
  out.append(",\"").append(key).append("\":[");
  for (const Item& item : items) {
    if (&item != items.data()) out += ',';
    append(out, item);
  }
  out += ']';
}

void append_gap(std::string& out, const Unscheduled& gap) {
  out += fmt::format(R"({{"order":{},"operation":{},"reason":{}}})", json_string(gap.order), json_string(gap.operation),
                     json_string(gap.reason));
}

void append_planned_order(std::string& out, const PlannedOrder& order) {
  out += fmt::format(R"({{"order":{},"due_s":{},"end_s":{},"tardiness_s":{},"late_because":{},"short":{}}})",
                     json_string(order.order), seconds_or_null(order.due), seconds_or_null(order.end),
                     order.end || order.least_end ? seconds_text(order.tardiness()) : "null",
                     order.late_because.empty() ? "null" : json_string(order.late_because), order.lost);
}

}  // namespace

std::string seconds_text(Time time) {
  return time % kSecond == 0 ? std::to_string(time / kSecond) : fmt::format("{}", in_seconds(time));
}

void append_row_json(std::string& out, const Row& row) {
  fmt::format_to(
      std::back_inserter(out),
      FMT_COMPILE(
          R"({{"order":{},"operation":{},"machine":{},"state":"{}","setup_s":{},"setup_start_s":{},"start_s":{},"end_s":{},"starts_at":"{}","ends_at":"{}","quantity":{},"done":{},"scrap":{})"),
      json_string(row.order), json_string(row.operation), json_string(row.machine), name_of(row.state),
      seconds_text(row.setup), seconds_text(row.setup_start), seconds_text(row.start), seconds_text(row.end),
      utc_text(row.start), utc_text(row.end), row.quantity, row.done, row.scrap);
  out.append(R"(,"setup_end_s":)").append(seconds_text(row.setup_end));
  append_list(out, "resources", row.holds, [](std::string& to, const Hold& hold) {
    to.append(R"({"id":)")
        .append(json_string(hold.resource))
        .append(R"(,"during":")")
        .append(name_of(hold.during))
        .append(R"("})");
  });
  if (!row.pauses.empty()) {
    append_list(out, "pauses", row.pauses, [](std::string& to, const Period& pause) {
      to += fmt::format("[{},{}]", seconds_text(pause.from), seconds_text(pause.to));
    });
  }
  out.append(R"(,"product":)").append(row.product.empty() ? "null" : json_string(row.product));
  out.append(R"(,"due_s":)").append(seconds_or_null(row.due)).append(R"(,"work_s":)").append(seconds_text(row.work));
  if (row.overdue) out += R"(,"overdue":true)";
  if (row.pinned) out += row.pin_missed ? R"(,"pin":"missed")" : R"(,"pin":"held")";
  if (!row.data.empty()) out.append(R"(,"data":)").append(row.data);
  out += '}';
}

std::string schedule_json(const Schedule& schedule, std::string_view more, bool with_rows) {
  std::string out = fmt::format(
      R"({{"revision":{},"last_seq":{},"cause":{},"moved":{},"now_s":{},"makespan_s":{},"weighted_tardiness_s":{}{})",
      schedule.revision, schedule.last_seq, json_string(schedule.cause), schedule.moved, seconds_text(schedule.now),
      seconds_text(schedule.makespan), std::round(schedule.weighted_tardiness) / kSecond, more);
  if (!with_rows) return out + R"(,"truncated":true,"operations":[],"unscheduled":[],"orders":[]})";
  out.reserve(least_json_bytes(schedule) * 9 / 8);
  append_list(out, "operations", schedule.rows, append_row_json);
  append_list(out, "unscheduled", schedule.unscheduled, append_gap);
  append_list(out, "orders", schedule.orders, append_planned_order);
  out += '}';
  return out;
}

std::size_t least_json_bytes(const Schedule& schedule) {
  constexpr std::size_t kRow = 305;  // With times of ten digits, as the daemon's are.
  constexpr std::size_t kHold = 24;
  constexpr std::size_t kOrder = 80;
  std::size_t bytes = 0;
  for (const Row& row : schedule.rows) {
    bytes += kRow + row.order.size() + row.operation.size() + row.machine.size() + row.data.size();
    for (const Hold& hold : row.holds) bytes += kHold + hold.resource.size();
  }
  for (const PlannedOrder& order : schedule.orders) bytes += kOrder + order.late_because.size();
  return bytes;
}

std::vector<Row> rows_from_json(std::string_view text) {
  const Json json = parse_json(text);
  std::vector<Row> rows;
  for (const Json& row : member(json, "operations")) {
    const auto field = [&](const char* key) { return text_from(member(row, key)); };
    const auto time = [&](const char* key) { return whole_milliseconds(parse_number(field(key)) * kSecond); };
    const std::string state = field("state");
    rows.push_back({.order = field("order"),
                    .operation = field("operation"),
                    .machine = field("machine"),
                    .state = state == "planned" ? RowState::kPlanned
                             : state == "setup" ? RowState::kSetup
                                                : RowState::kRunning,
                    .setup = time("setup_s"),
                    .setup_start = kEpoch + time("setup_start_s"),
                    .start = kEpoch + time("start_s"),
                    .end = kEpoch + time("end_s")});
    rows.back().setup_end = member(row, "setup_end_s").is_null() ? rows.back().start : kEpoch + time("setup_end_s");
    for (const Json& hold : member(row, "resources"))
      rows.back().holds.push_back({text_from(member(hold, "id")), during_from(member(hold, "during"))});
  }
  return rows;
}

}  // namespace batsched

#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "daemon/commands/console.h"
#include "daemon/reports/schedule_json.h"
#include "daemon/reports/schedule_text.h"
#include "daemon/reports/table.h"
#include "daemon/service/status_socket.h"
#include "scheduler/model/plant_time.h"
#include "storage/reader.h"

namespace batsched {
namespace {

template <class Use>
int with_database(const Overrides& overrides, Use use) {
  const std::string path = Configuration::load_files(overrides).database_to_read();
  if (std::error_code error; !std::filesystem::exists(path, error) && !error) {
    throw InputError(path, "there is no such database; --db names another");
  }
  try {
    return use(path);
  } catch (const StorageError& error) {
    throw StorageError(fmt::format("{}: {}", path, error.what()));
  }
}

Json stored_status(const std::string& path) {
  Reader reader(path);
  const Schedule schedule = reader.schedule();
  const Census census = reader.census();
  const auto late = std::count_if(schedule.orders.begin(), schedule.orders.end(),
                                  [](const Outlook& order) { return order.tardiness() > 0; });
  return {{"revision", schedule.revision},
          {"last_seq", schedule.last_seq},
          {"cause", schedule.cause},
          {"made_at", utc_text(schedule.now)},
          {"makespan_s", json_seconds(schedule.makespan)},
          {"weighted_tardiness_s", json_number(schedule.weighted_tardiness / kSecond)},
          {"operations", schedule.rows.size()},
          {"unscheduled", schedule.unscheduled.size()},
          {"orders", schedule.orders.size()},
          {"orders_late", late},
          {"machines", census.machines},
          {"machines_down", census.machines_down},
          {"events_in_inbox", census.inbox},
          {"events_waiting", census.waiting},
          {"events_rejected", census.rejected}};
}

std::string status_table(const Json& status) {
  const auto text = [](const Json& value) { return value.is_string() ? value.get<std::string>() : json_text(value); };
  const auto field = [&](const char* key) { return text(member(status, key)); };
  const Json& health = member(status, "health");
  std::vector<std::vector<std::string>> lines{{"Daemon", field("daemon")}};
  std::string database = field("database");
  if (health.is_object()) {
    const Json& broker = member(health, "broker");
    const Json& error = member(member(health, "database"), "error");
    lines[0][1] += fmt::format(", pid {}, {}", text(member(health, "pid")), text(member(health, "planning")));
    lines.push_back(
        {"Broker", text(member(broker, "url")) + (member(broker, "connected") == true
                                                      ? ", connected"
                                                      : ", NOT CONNECTED: " + text(member(broker, "error")))});
    for (const Json& warning : member(broker, "warnings")) lines.push_back({"", "WARNING: " + text(warning)});
    if (const Json& fault = member(health, "plan_error"); !fault.is_null())
      lines.push_back({"Planning", "FAULT: " + text(fault)});
    if (!member(health, "board").is_null()) lines.push_back({"Board", text(member(health, "board"))});
    if (!error.is_null()) database += ", CANNOT BE WRITTEN: " + text(error);
  }
  lines.push_back({"Database", database});
  if (!status.contains("revision")) return table_text(lines);
  lines.push_back({"Revision", field("revision") == "0" ? "none yet"
                                                        : fmt::format("{} of {} ({})", field("revision"),
                                                                      field("made_at"), field("cause"))});
  lines.push_back({"Machines", fmt::format("{}, {} down", field("machines"), field("machines_down"))});
  lines.push_back({"Orders", fmt::format("{} open, {} late", field("orders"), field("orders_late"))});
  lines.push_back(
      {"Operations", fmt::format("{} scheduled, {} unscheduled", field("operations"), field("unscheduled"))});
  lines.push_back({"Plan", fmt::format("makespan {} s, weighted tardiness {} s", field("makespan_s"),
                                       field("weighted_tardiness_s"))});
  lines.push_back({"Events", fmt::format("{} taken, {} in the inbox, {} waiting, {} rejected", field("last_seq"),
                                         field("events_in_inbox"), field("events_waiting"), field("events_rejected"))});
  return table_text(lines);
}

template <class State>
void require_known(const char* flag, const std::string& id, const std::map<std::string, State>& known) {
  if (known.contains(id)) return;
  if (known.empty()) throw InputError(flag, fmt::format("'{}' is not known; the shop has none", id));
  std::vector<std::string_view> ids;
  ids.reserve(known.size());
  for (const auto& [other, state] : known) ids.push_back(other);
  throw InputError(flag, fmt::format("'{}' is not known; the nearest is '{}'", id, nearest(id, ids)));
}

}  // namespace

int schedule_command(const Overrides& overrides, const ScheduleArguments& arguments) {
  return with_database(overrides, [&](const std::string& path) {
    Reader reader(path);
    Schedule schedule = reader.schedule();
    if (!arguments.machine.empty()) {
      require_known("--machine", arguments.machine, reader.machines());
      std::erase_if(schedule.rows, [&](const Row& row) { return row.machine != arguments.machine; });
    }
    if (!arguments.resource.empty()) {
      require_known("--resource", arguments.resource, reader.resources());
      std::erase_if(schedule.rows, [&](const Row& row) { return held_by(row, arguments.resource).length() < 0; });
    }
    if (!arguments.machine.empty() || !arguments.resource.empty()) {
      std::set<std::string> orders;
      for (const Row& row : schedule.rows) orders.insert(row.order);
      std::erase_if(schedule.orders, [&](const Outlook& order) { return !orders.contains(order.order); });
      schedule.unscheduled.clear();
    }
    const date::time_zone* zone = zone_named(reader.timezone());
    arguments.json  ? print(schedule_json(schedule) + '\n')
    : arguments.csv ? print(schedule_csv(schedule, zone))
                    : print_schedule(schedule, zone);
    return 0;
  });
}

int status_command(const Overrides& overrides, bool json) {
  return with_database(overrides, [&](const std::string& path) {
    const std::optional<Json> health = ask_daemon(path);
    Json status;
    std::exception_ptr unreadable;
    try {
      status = stored_status(path);
    } catch (const StorageError&) {
      if (!health) throw;
      unreadable = std::current_exception();  // The daemon's own word is worth most just then.
    }
    status["daemon"] = !health ? "not running" : health->is_null() ? "not answering" : "running";
    status["health"] = health.value_or(Json());
    status["database"] = path;
    print(json ? json_text(status) + '\n' : status_table(status));
    if (unreadable) std::rethrow_exception(unreadable);
    return 0;
  });
}

int backup_command(const Overrides& overrides, const std::string& target) {
  namespace fs = std::filesystem;
  return with_database(overrides, [&](const std::string& path) {
    std::error_code ignored;
    for (const char* suffix : {"", "-wal", "-shm", "-lock"}) {
      if (fs::equivalent(path + suffix, target, ignored)) throw InputError(target, "it is the database itself");
    }
    if (fs::is_directory(target, ignored)) throw InputError(target, "it is a folder; name a file");
    // The old log would be played onto the new copy.
    if (fs::exists(target + "-lock", ignored) ||
        (fs::exists(target + "-wal", ignored) && fs::file_size(target + "-wal", ignored) > 0)) {
      throw InputError(target, "a daemon has used this file as its database; name another");
    }
    Reader(path).back_up(target);
    fmt::print(stderr, "Copied revision {} to {}.\n", Reader(target).schedule().revision, target);
    return 0;
  });
}

}  // namespace batsched

#include "daemon/commands/with_database.h"
#include "daemon/reports/table.h"
#include "daemon/service/status_socket.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

Json stored_status(const std::string& path) {
  Reader reader(path);
  const Schedule schedule = reader.schedule();
  const RecordCounts record_counts = reader.record_counts();
  const auto late = std::count_if(schedule.orders.begin(), schedule.orders.end(),
                                  [](const PlannedOrder& order) { return order.tardiness() > 0; });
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
          {"machines", record_counts.machines},
          {"machines_down", record_counts.machines_down},
          {"events_in_inbox", record_counts.inbox},
          {"events_waiting", record_counts.waiting},
          {"events_rejected", record_counts.rejected}};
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
    for (const Json& sync : member(health, "sync")) {
      const Json& last = member(sync, "succeeded_s");
      const std::string name = text(member(sync, "name"));
      lines.push_back({member(sync, "kind") == "sink" ? "Sink" : "Source",
                       !member(sync, "warning").is_null() ? "WARNING: " + text(member(sync, "warning"))
                       : last.is_number() ? name + ", last done " + utc_text(kEpoch + last.get<Time>() * kSecond)
                                          : name + ", not done yet"});
    }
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

}  // namespace

int status_command(const SettingFlags& flags, bool json) {
  return with_database(flags, [&](const std::string& path) {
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

int backup_command(const SettingFlags& flags, const std::string& target) {
  namespace fs = std::filesystem;
  return with_database(flags, [&](const std::string& path) {
    std::error_code ignored;
    refuse_if_database(target, path);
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

#include "daemon/service/configuration.h"

#include <fmt/format.h>
#include <sched.h>

#include <cstdlib>
#include <filesystem>

#include "config/address.h"
#include "daemon/mqtt/topics.h"
#include "daemon/service/system_zone.h"
#include "daemon/sheets/headings/layout.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr const char* kDefaultSettingsFile = "/etc/batsched/batsched.toml";

void take_address(std::string& setting, const std::string& value, std::string_view flag,
                  Address (*check)(std::string_view)) {
  if (value.empty()) return;
  try {
    if (flag != "--http" || lower(value) != "off") check(value);
  } catch (const BadValue& error) {
    throw SettingsError(fmt::format("{}: {}", flag, error.what()));
  }
  setting = value;
}

/// The unit batsched@CELL reads etc/batsched/CELL.toml, and keeps its database in a folder CELL. Before that is there,
/// or for a user who may not look, a topic root of its own tells a cell.
std::string database_of_cell(const std::filesystem::path& file, const Settings& settings,
                             const std::filesystem::path& state) {
  std::error_code ignored;
  const std::filesystem::path cell = file.stem();
  const std::filesystem::path database = state / cell / "batsched.db";
  const bool among_cells =
      std::filesystem::absolute(file, ignored).lexically_normal().parent_path().string().ends_with("/etc/batsched");
  if (cell.empty() || cell == "batsched") return "";
  return std::filesystem::exists(database, ignored) ||
                 (among_cells && settings.mqtt.topic_root != MqttSettings().topic_root)
             ? database
             : "";
}

}  // namespace

Configuration Configuration::load_files(const SettingFlags& flags) {
  Configuration loaded{flags.config};
  if (std::error_code ignored; loaded.file.empty() && std::filesystem::exists(kDefaultSettingsFile, ignored))
    loaded.file = kDefaultSettingsFile;
  Settings& settings = loaded.settings;
  if (!loaded.file.empty()) settings = load_settings(loaded.file);
  take_address(settings.mqtt.broker, flags.broker, "--broker", parse_broker);
  take_address(settings.http.listen, flags.http, "--http", parse_listen);
  for (const std::string& column : settings.sheets.columns) {
    try {
      ToldColumn::parse(column);
    } catch (const BadValue& error) {
      throw SettingsError(fmt::format("{}: sheets.columns: {}", loaded.file, error.what()));
    }
  }
  if (!flags.database.empty()) settings.database.path = flags.database;

  if (settings.database.path.empty()) {
    const char* state = std::getenv("STATE_DIRECTORY");  // NOLINT(concurrency-mt-unsafe): nothing sets the environment
    const std::filesystem::path folder = state != nullptr ? state : "/var/lib/batsched";
    settings.database.path = folder / "batsched.db";
    // Within the cell's own unit, the folder is the cell's already.
    if (folder.filename() != std::filesystem::path(loaded.file).stem())
      loaded.cell_database = database_of_cell(loaded.file, settings, folder);
    // A cell that is run by hand goes on with the database that its unit made.
    if (std::error_code ignored; state == nullptr && std::filesystem::exists(loaded.cell_database, ignored))
      settings.database.path = loaded.cell_database;
  }
  const std::string& root = settings.mqtt.topic_root;
  if (settings.mqtt.client_id.empty())
    settings.mqtt.client_id = root == "batsched" ? root : "batsched-" + percent_encoded(root);
  if (settings.search.threads == 0) settings.search.threads = usable_threads();
  settings.http.listen = lower(settings.http.listen);
  return loaded;
}

Configuration Configuration::load(const SettingFlags& flags) {
  Configuration loaded = load_files(flags);
  const Settings& settings = loaded.settings;
  try {
    loaded.zone = settings.plant.timezone.empty() ? system_zone() : zone_named(settings.plant.timezone);
  } catch (const InputError& error) {
    if (settings.plant.timezone.empty()) throw SettingsError(error.what());
    throw SettingsError(fmt::format("{}: plant.timezone: {}", settings.timezone_place, error.what()));
  }
  return loaded;
}

Policy Configuration::policy() const {
  const auto& plan = settings.plan;
  return {plan.settle,   plan.freeze, plan.min_gain,  plan.move_cost, plan.slide,
          plan.patience, plan.rush,   plan.foresight, plan.early};
}

FileOptions Configuration::file_options() const {
  const Settings::Sheets& usual = settings.sheets;
  return {.zone = zone,
          .date_order = time_context().order,
          .present = kEpoch + (wall_clock() - kEpoch) / kSecond * kSecond,
          .sheets = {.usual_columns = usual.columns,
                     .usual_sheets = usual.sheet,
                     .usual_encoding = usual.encoding,
                     .statuses = usual.statuses}};
}

SearchOptions Configuration::search_options() const {
  return {algorithm_named(settings.search.algorithm).value_or(Algorithm::kBat), std::max(1, settings.search.threads)};
}

int usable_threads() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? std::clamp(CPU_COUNT(&allowed), 1, 8) : 1;
}

Budget timed_budget(Time limit, std::chrono::steady_clock::time_point began) {
  const std::chrono::duration<double, std::milli> length(std::max<Time>(limit, 1));
  return {.clock = [=] { return (std::chrono::steady_clock::now() - began) / length; }};
}

}  // namespace batsched

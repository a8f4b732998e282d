#pragma once

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "config/sync_settings.h"

// Each setting is described in config/batsched.toml, which a test holds against these defaults.
namespace batsched {

struct GatewayRule {
  std::string tag;
  std::string source;  ///< Empty for any.
  std::string when;    ///< A JSON list; empty for any change.
  std::string event;   ///< A JSON object.
  std::string place;   ///< The file and line, for messages.
  bool first = false;
  double wrap = 0;  ///< How many values a counter has; 0 to guess.
  std::optional<double> above;
  std::optional<double> below;
  std::optional<int> bit;
  Milliseconds stable = 0;
  bool operator==(const GatewayRule&) const = default;
};

struct GatewaySettings {
  std::string topic;
  std::string format;
  std::string metadata_topic;  ///< For `siemens`.
  std::vector<GatewayRule> rules;
  std::string device_tag;  ///< For `telegraf`.
  Milliseconds silent_after = 0;
  bool operator==(const GatewaySettings&) const = default;
};

struct MqttSettings {
  std::string broker = "tcp://127.0.0.1:1883";
  std::string topic_root = "batsched";
  std::string client_id;
  std::string username;
  std::string password_file;
  std::string ca_file;
  std::string cert_file;
  std::string key_file;
  Milliseconds keep_alive = 15'000;
  std::string sparkplug_host_id;
  bool operator==(const MqttSettings&) const = default;
};

struct Settings {
  static constexpr Milliseconds kOneMinute = 60'000;
  static constexpr Milliseconds kOneDay = 1440 * kOneMinute;

  struct PlantSection {
    std::string timezone;
    std::string date_order = "unknown";
    bool operator==(const PlantSection&) const = default;
  } plant;

  MqttSettings mqtt;

  struct Publish {
    int dispatch_rows = 20;
    int max_schedule_kb = 4096;
    bool operator==(const Publish&) const = default;
  } publish;

  struct DatabaseSection {
    std::string path;
    bool operator==(const DatabaseSection&) const = default;
  } database;

  struct Events {
    Milliseconds wait = 10 * kOneMinute;
    bool count_skipped_as_done = false;
    bool operator==(const Events&) const = default;
  } events;

  struct PlanSection {
    Milliseconds settle = 10'000;
    Milliseconds freeze = 15 * kOneMinute;
    Milliseconds min_gain = kOneMinute;
    double move_cost = 0.1;
    bool rush = true;
    Milliseconds slide = kOneMinute;
    Milliseconds patience = 2 * kOneDay;
    bool foresight = true;
    Milliseconds early = 0;
    bool operator==(const PlanSection&) const = default;
  } plan;

  struct Learn {
    bool apply = false;
    bool operator==(const Learn&) const = default;
  } learn;

  struct Search {
    std::string algorithm = "bat";
    int threads = 0;
    Milliseconds time_limit = 8000;
    Milliseconds idle_time = 2 * kOneMinute;
    Milliseconds quote_time = 300;
    bool operator==(const Search&) const = default;
  } search;

  struct RetentionSection {
    Milliseconds events = 7 * kOneDay;
    Milliseconds revisions = 7 * kOneDay;
    Milliseconds finished_orders = 30 * kOneDay;
    Milliseconds order_ids = 180 * kOneDay;
    Milliseconds history = 400 * kOneDay;
    Milliseconds changes = 30 * kOneDay;
    bool operator==(const RetentionSection&) const = default;
  } retention;

  struct Feed {
    Milliseconds min_move = 60 * kOneMinute;
    bool operator==(const Feed&) const = default;
  } feed;

  struct Http {
    std::string listen = "127.0.0.1:8470";
    std::string planner_token_file;
    std::string operator_token_file;
    std::string cert_file;
    std::string key_file;
    bool operator==(const Http&) const = default;
  } http;

  struct Log {
    std::string level = "info";
    bool operator==(const Log&) const = default;
  } log;

  struct Sheets {
    std::vector<std::string> columns;  ///< Each is FIELD=HEADING.
    std::vector<std::string> sheet;
    std::string encoding;
    std::map<std::string, std::string> statuses;  ///< By word: open, held, finished or cancelled.
    bool operator==(const Sheets&) const = default;
  } sheets;

  std::vector<GatewaySettings> gateways;
  std::vector<SourceSettings> sources;
  std::vector<Endpoint> sinks;
  std::vector<std::string> warnings;  ///< Of what is allowed, and hardly meant. Each begins with its place.
  std::string timezone_place;         ///< Zones are looked up outside this layer, and the message wants the line.
};

/// The message names the file, the line and the cause.
class SettingsError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

Settings parse_settings(std::string_view bytes, const std::string& file_name);
Settings load_settings(const std::string& path);

/// Every key as "section.key".
std::vector<std::string> setting_keys();

}  // namespace batsched

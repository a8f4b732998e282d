#include "config/settings.h"

#include <fmt/format.h>

#include "config/address.h"
#include "config/sync_sections.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

using namespace toml_table;

void check_topic_root(const std::string& root) {
  if (root.empty() || root.find_first_of("+#") != std::string::npos || root.ends_with('/') || root.starts_with('$')) {
    throw BadValue("it must be a plain topic: not empty, with no '+' or '#', no '$' first and no '/' last");
  }
}

/// Empty if it is none.
std::string status_named(std::string_view name) {
  static const std::map<std::string, const char*> statuses{
      {"open", "open"},         {"started", "open"},  {"held", "held"},           {"hold", "held"},
      {"finished", "finished"}, {"done", "finished"}, {"cancelled", "cancelled"}, {"canceled", "cancelled"}};
  const auto found = statuses.find(folded(name));
  return found != statuses.end() ? found->second : "";
}

/// Either way round: `{ "90" = "finished" }`, or `{ finished = ["90", "95"] }`.
void read_statuses(const toml::node& node, std::map<std::string, std::string>& statuses) {
  if (!node.is_table()) throw BadValue(R"(it must be a table, as in { finished = ["90", "TECO"] })");
  for (const auto& [key, value] : *node.as_table()) {
    const std::string name(key.str());
    if (value.is_string() && !status_named(text_of(value)).empty()) {
      statuses[name] = status_named(text_of(value));
    } else if (!status_named(name).empty()) {
      each("", [&](const toml::node& word) { statuses[text_of(word)] = status_named(name); }).read(value);
    } else {
      throw BadValue(fmt::format("neither '{}' nor its value is open, held, finished or cancelled", excerpt(name)));
    }
  }
}

std::vector<std::pair<std::string, Keys>> sections_of(Settings& to) {
  const auto read_zone = [&to](const toml::node& node) {
    to.plant.timezone = text_of(node);
    to.timezone_place = place_of(node);
  };
  const auto check_listen = [](const std::string& listen) {
    if (lower(listen) != "off") parse_listen(listen);
  };
  return {
      {"plant", {{"timezone", read_zone}, choice("date_order", to.plant.date_order, {"unknown", "dmy", "mdy"})}},
      {"mqtt",
       {text("broker", to.mqtt.broker, parse_broker), text("topic_root", to.mqtt.topic_root, check_topic_root),
        text("client_id", to.mqtt.client_id), text("username", to.mqtt.username),
        text("password_file", to.mqtt.password_file), text("ca_file", to.mqtt.ca_file),
        text("cert_file", to.mqtt.cert_file), text("key_file", to.mqtt.key_file),
        duration("keep_alive", to.mqtt.keep_alive, 5000), text("sparkplug_host_id", to.mqtt.sparkplug_host_id)}},
      {"publish",
       {whole("dispatch_rows", to.publish.dispatch_rows, 1, 10'000),
        whole("max_schedule_kb", to.publish.max_schedule_kb, 0, 200'000)}},
      {"database", {text("path", to.database.path)}},
      {"events", {duration("wait", to.events.wait), flag("count_skipped_as_done", to.events.count_skipped_as_done)}},
      {"plan",
       {duration("settle", to.plan.settle), duration("freeze", to.plan.freeze), duration("min_gain", to.plan.min_gain),
        number("move_cost", to.plan.move_cost, 0, 1000), flag("rush", to.plan.rush),
        duration("slide", to.plan.slide, 1000), duration("patience", to.plan.patience),
        flag("foresight", to.plan.foresight), duration("early", to.plan.early)}},
      {"learn", {flag("apply", to.learn.apply)}},
      {"search",
       {choice("algorithm", to.search.algorithm, {"bat", "bat-paper", "bat-standard", "ga", "dpso"}),
        whole("threads", to.search.threads, 0, 256), duration("time_limit", to.search.time_limit),
        duration("idle_time", to.search.idle_time), duration("quote_time", to.search.quote_time, 1)}},
      {"retention",
       {duration("events", to.retention.events, 1000), duration("revisions", to.retention.revisions, 1000),
        duration("finished_orders", to.retention.finished_orders, 1000),
        duration("order_ids", to.retention.order_ids, 1000), duration("history", to.retention.history, 1000),
        duration("changes", to.retention.changes, 1000)}},
      {"feed", {duration("min_move", to.feed.min_move)}},
      {"sheets",
       {columns_key(to.sheets.columns),
        sheets_key(to.sheets.sheet),
        text("encoding", to.sheets.encoding, check_encoding),
        {"statuses", [&to](const toml::node& node) { read_statuses(node, to.sheets.statuses); }}}},
      {"http",
       {text("listen", to.http.listen, check_listen), text("planner_token_file", to.http.planner_token_file),
        text("operator_token_file", to.http.operator_token_file), text("cert_file", to.http.cert_file),
        text("key_file", to.http.key_file)}},
      {"log", {choice("level", to.log.level, {"debug", "info", "warning", "error"})}},
  };
}

void require(bool given, const toml::node& table, std::string_view what) {
  if (!given) throw SettingsError(fmt::format("{}: {}", place_of(table), what));
}

/// As in ">5", "<= 0.5" or "!=0".
bool looks_like_a_comparison(const toml::node& value) {
  const std::string text = value.is_string() ? text_of(value) : "";
  return std::ranges::any_of(std::array{"<", ">", "!=", "==", "\u2264", "\u2265"},
                             [&](const char* sign) { return text.starts_with(sign); }) &&
         text.find_first_of("0123456789") != std::string::npos;
}

GatewayRule read_rule(const toml::node& table, std::vector<std::string>& warnings) {
  GatewayRule rule{.place = place_of(table)};
  const auto read_when = [&](const toml::node& node) {
    if (node.is_table() || (node.is_array() && node.as_array()->empty()))
      throw BadValue("it must list one value or more");
    rule.when = node.is_array() ? json_of(node) : '[' + json_of(node) + ']';
    each("", [&](const toml::node& value) {
      if (!looks_like_a_comparison(value)) return;
      warnings.push_back(
          fmt::format("{}: gateway.rule.when: '{}' is compared as text; for a threshold, write `above` or `below`",
                      place_of(node), excerpt(text_of(value))));
    }).read(node);
  };
  const auto threshold = [](const char* name, std::optional<double>& target) -> Key {
    return {name, [&target](const toml::node& node) { number("", target.emplace(), -1e18, 1e18).read(node); }};
  };
  const auto read_event = [&](const toml::node& node) {
    if (!node.is_table()) throw BadValue(R"(it must be a table, as in { type = "machine.down", machine = "M1" })");
    rule.event = json_of(node);
    rule.place = place_of(node);
  };
  read(table, "gateway.rule",
       {text("tag", rule.tag),
        text("source", rule.source),
        {"when", read_when},
        flag("first", rule.first),
        number("wrap", rule.wrap, 2, 1e15),
        threshold("above", rule.above),
        threshold("below", rule.below),
        {"bit", [&](const toml::node& node) { whole("", rule.bit.emplace(), 0, 63).read(node); }},
        duration("stable", rule.stable),
        {"event", read_event}});
  require(!rule.tag.empty() && !rule.event.empty(), table, "gateway.rule needs a tag and an event");
  require(!rule.above || !rule.below || *rule.above < *rule.below, table,
          "gateway.rule: no number is both `above` and `below` these; write two rules");
  require(!rule.bit || !(rule.above || rule.below), table,
          "gateway.rule: a `bit` is true or false, so use `when` with it");
  return rule;
}

GatewaySettings read_gateway(const toml::node& table, std::vector<std::string>& warnings) {
  GatewaySettings gateway;
  read(table, "gateway",
       {text("topic", gateway.topic, check_topic_filter),
        choice("format", gateway.format,
               {"kepware", "neuron", "siemens", "telegraf", "opcua", "json", "value", "sparkplug"}),
        text("metadata_topic", gateway.metadata_topic, check_topic_filter), text("device_tag", gateway.device_tag),
        duration("silent_after", gateway.silent_after),
        each("rule", [&](const toml::node& rule) { gateway.rules.push_back(read_rule(rule, warnings)); })});
  require(!gateway.topic.empty() && !gateway.format.empty(), table, "gateway needs a topic and a format");
  require(gateway.device_tag.empty() || gateway.format == "telegraf", table,
          "gateway.device_tag is only for the format telegraf");
  return gateway;
}

}  // namespace

std::vector<std::string> setting_keys() {
  Settings unused;
  std::vector<std::string> names;
  for (const auto& [section, keys] : sections_of(unused)) {
    for (const Key& key : keys) names.push_back(section + '.' + key.name);
  }
  return names;
}

Settings parse_settings(std::string_view bytes, const std::string& file_name) {
  Settings settings;
  const std::vector<std::string> all_keys = setting_keys();
  Keys top{each("gateway",
                [&](const toml::node& table) { settings.gateways.push_back(read_gateway(table, settings.warnings)); }),
           each("source", [&](const toml::node& table) { read_source(table, settings); }),
           each("sink", [&](const toml::node& table) { read_sink(table, settings); })};
  for (const auto& section : sections_of(settings)) {
    top.push_back({section.first, [section, &all_keys](const toml::node& table) {
                     read(table, section.first, section.second, all_keys);
                   }});
  }
  try {
    read(toml::parse(decode_text(bytes), file_name), "", top, all_keys);
  } catch (const toml::parse_error& error) {
    throw SettingsError(fmt::format("{}:{}: {}", file_name, error.source().begin.line, error.description()));
  } catch (const BadValue& error) {
    throw SettingsError(fmt::format("{}: {}", file_name, error.what()));
  }
  return settings;
}

Settings load_settings(const std::string& path) {
  try {
    return parse_settings(read_file(path), path);
  } catch (const BadValue& error) {
    throw SettingsError(fmt::format("{}: {}", path, error.what()));
  }
}

}  // namespace batsched

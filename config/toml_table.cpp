#include "config/toml_table.h"

#include <fmt/format.h>

#include <cmath>
#include <set>
#include <sstream>

#include "scheduler/text/text.h"

namespace batsched::toml_table {
namespace {

double number_of(const toml::node& node, double least, double most) {
  const double value = node.is_number() ? node.value_or(std::nan("")) : parse_number(text_of(node));
  if (!(value >= least && value <= most)) throw BadValue(fmt::format("it must be from {} to {}", least, most));
  return value;
}

}  // namespace

std::string place_of(const toml::node& node) {
  const toml::source_region& source = node.source();
  return fmt::format("{}:{}", source.path ? *source.path : "", source.begin.line);
}

void read(const toml::node& table, const std::string& name, const Keys& keys,
          const std::vector<std::string>& elsewhere) {
  if (!table.is_table()) throw BadValue(fmt::format("it must be a section, as in [{}]", name));
  const std::string prefix = name.empty() ? "" : name + '.';
  std::set<std::string> seen;
  for (const auto& [written, value] : *table.as_table()) {
    const std::string wanted = folded(written.str());
    const auto key =
        std::find_if(keys.begin(), keys.end(), [&](const Key& known) { return folded(known.name) == wanted; });
    if (key == keys.end()) {
      std::vector<std::string_view> known;
      for (const Key& other : keys) known.push_back(other.name);
      std::string suggestion = prefix + std::string(nearest(wanted, known));
      for (const std::string& other : elsewhere) {
        if (folded(other.substr(other.find('.') + 1)) == wanted) suggestion = other;
      }
      throw SettingsError(fmt::format("{}: unknown key '{}{}'; the nearest known key is '{}'", place_of(value), prefix,
                                      excerpt(written.str()), suggestion));
    }
    try {
      if (!seen.insert(wanted).second) throw BadValue("it is given twice");
      key->read(value);
    } catch (const BadValue& error) {
      throw SettingsError(fmt::format("{}: {}{}: {}", place_of(value), prefix, key->name, error.what()));
    }
  }
}

std::string text_of(const toml::node& node) {
  if (const auto* text = node.as_string()) return std::string(trim(text->get()));
  if (const auto* integer = node.as_integer()) return std::to_string(integer->get());
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  if (const auto* boolean = node.as_boolean()) return boolean->get() ? "true" : "false";
  if (const auto* time = node.as_time())
    return fmt::format("{}:{:02}:{:02}", time->get().hour, time->get().minute, time->get().second);
  throw BadValue("it must be a single value");
}

std::string json_of(const toml::node& node) {
  std::ostringstream json;
  json << toml::json_formatter(node);
  return json.str();
}

Key text(std::string name, std::string& target, std::function<void(const std::string&)> check) {
  return {std::move(name), [&target, check = std::move(check)](const toml::node& node) {
            target = text_of(node);
            if (check) check(target);
          }};
}

Key choice(std::string name, std::string& target, std::vector<std::string_view> choices) {
  return {std::move(name), [&target, choices = std::move(choices)](const toml::node& node) {
            const std::string written = text_of(node);
            target = nearest(written, choices);
            if (folded(target) == folded(written)) return;
            throw BadValue(fmt::format("'{}' is not one of {}; the nearest is '{}'", excerpt(written),
                                       fmt::join(choices, ", "), target));
          }};
}

Key flag(std::string name, bool& target) {
  return {std::move(name), [&target](const toml::node& node) { target = parse_boolean(text_of(node)); }};
}

Key whole(std::string name, int& target, int least, int most) {
  return {std::move(name), [&target, least, most](const toml::node& node) {
            const double value = number_of(node, least, most);
            if (value != std::floor(value)) throw BadValue("it must be a whole number");
            target = static_cast<int>(value);
          }};
}

Key number(std::string name, double& target, double least, double most) {
  return {std::move(name), [&target, least, most](const toml::node& node) { target = number_of(node, least, most); }};
}

Key duration(std::string name, Milliseconds& target, Milliseconds least) {
  return {std::move(name), [&target, least](const toml::node& node) {
            target = parse_duration(text_of(node));
            if (target < least)
              throw BadValue(fmt::format("it must be at least {} s", static_cast<double>(least) / 1000));
            if (target > 36'600 * Settings::kOneDay) throw BadValue("it must be at most 100 years");
          }};
}

Key each(std::string name, std::function<void(const toml::node&)> read_one) {
  return {std::move(name), [read_one = std::move(read_one)](const toml::node& node) {
            if (!node.is_array()) return read_one(node);
            for (const toml::node& item : *node.as_array()) read_one(item);
          }};
}

}  // namespace batsched::toml_table

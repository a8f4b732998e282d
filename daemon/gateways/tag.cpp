#include "daemon/gateways/tag.h"

#include <fmt/format.h>

#include <algorithm>

#include "config/address.h"
#include "scheduler/text/number.h"
#include "scheduler/text/text.h"

namespace batsched {

namespace {

/// As in "ns=3;s=Mill.Done" or "i=2258".
bool is_node_id(std::string_view name) {
  if (name.starts_with("ns=") || name.starts_with("nsu=")) name.remove_prefix(name.find(';') + 1);
  return name.size() > 2 && name[1] == '=' && std::string_view("isgb").find(name[0]) != std::string_view::npos;
}

bool names_a_part(std::string_view name) {
  return is_node_id(name) || name == "coil" || name == "discrete_input" || name == "holding_register" ||
         name == "input_register";
}

std::string key_without(const std::string& source_key, bool (*is_unwanted)(std::string_view)) {
  std::vector<std::string> parts = split(source_key, "\n");
  if (!parts.empty()) parts.erase(std::remove_if(parts.begin() + 1, parts.end(), is_unwanted), parts.end());
  return fmt::to_string(fmt::join(parts, "\n"));
}

/// `machine` or `device`; else the last tag that Telegraf's inputs do not add by themselves, and else the host.
const std::string* device_among(const std::map<std::string, std::string>& labels) {
  const auto is_any_of = [](const std::string& key, std::initializer_list<std::string_view> keys) {
    return std::ranges::count(keys, lower(key)) > 0;
  };
  const std::string* best = nullptr;
  int best_rank = 1;
  for (const auto& [key, label] : labels) {
    const bool is_plugins = is_node_id(label) || is_any_of(key, {"topic", "url", "agent_host", "server"}) ||
                            (labels.contains("slave_id") && is_any_of(key, {"name", "slave_id", "type"}));
    const int rank = is_plugins ? 0 : lower(key) == "machine" ? 4 : lower(key) == "device" ? 3 : key == "host" ? 1 : 2;
    if (rank >= best_rank) std::tie(best, best_rank) = std::pair(&label, rank);
  }
  return best;
}

std::string_view unpadded(const Json& text) {
  const auto& written = text.get_ref<const std::string&>();
  return trim(std::string_view(written).substr(0, written.find('\0')));
}

}  // namespace

std::string TagSource::key() const {
  std::string key = topic;
  for (const std::string& name : device) key.append("\n").append(name);
  return group.empty() ? key : key + '\n' + group;
}

std::string TagSource::name(const std::string& device_tag) const {
  if (!device_tag.empty()) return labels.contains(device_tag) ? labels.at(device_tag) : "";
  if (const std::string* label = device_among(labels)) return *label;
  const auto last = std::find_if_not(device.rbegin(), device.rend(), [&](const std::string& one) {
    return is_node_id(one) || std::ranges::any_of(labels, [&](const auto& label) { return label.second == one; });
  });
  return last != device.rend() ? *last : topic.substr(topic.rfind('/') + 1);
}

TagSource TagSource::whole_device() const {
  TagSource whole = *this;
  std::erase_if(whole.device, names_a_part);
  std::erase_if(whole.labels, [](const auto& label) { return names_a_part(label.second); });
  return whole;
}

bool TagSource::is_named_by(const std::string& wanted) const {
  const auto names = [&](const std::string& name) { return wanted == name || wanted == topic + '/' + name; };
  if (!group.empty() && (names(group) || names(name() + '/' + group))) return true;
  return topic_matches(wanted, topic) || wanted == source_label(key()) ||
         std::any_of(device.begin(), device.end(), names);
}

std::string device_of(const std::string& source_key) { return key_without(source_key, names_a_part); }

std::string source_label(const std::string& source_key) {
  // A Sparkplug source's topic names its device already.
  if (source_key.starts_with("spBv1.0/")) return source_key.substr(0, source_key.find('\n'));
  std::string label = key_without(source_key, is_node_id);
  std::replace(label.begin(), label.end(), '\n', '/');
  return label;
}

std::string canonical_value(const Json& value) {
  constexpr std::size_t kDigitsInDouble = 15;
  if (value.is_boolean()) return value.get<bool>() ? "1" : "0";
  if (!value.is_string()) return json_text(value.is_number_float() ? json_number(value.get<double>()) : value);
  const std::string_view text = unpadded(value);
  const std::string word = lower(text);
  if (word == "true" || word == "false") return word == "true" ? "1" : "0";
  const bool numeric = text.size() <= kDigitsInDouble && word.find('e') == std::string::npos;
  const auto number =
      numeric ? try_number(text, text.find('.') == std::string_view::npos ? DecimalMark::kComma : DecimalMark::kPoint)
              : std::nullopt;
  return number ? json_text(json_number(*number)) : std::string(text);
}

bool same_value(const Json& a, const Json& b) {
  if (!a.is_string() || !b.is_string()) return canonical_value(a) == canonical_value(b);
  const std::string word = lower(unpadded(a));
  return word == "true" || word == "false" ? word == lower(unpadded(b)) : unpadded(a) == unpadded(b);
}

bool is_blank(const Json& value) { return value.is_string() && unpadded(value).empty(); }

std::optional<double> number_in(const Json& value) {
  if (value.is_number()) return value.get<double>();
  const Json read = Json::parse(canonical_value(value), nullptr, false);
  return read.is_number() ? std::optional(read.get<double>()) : std::nullopt;
}

}  // namespace batsched

#include "daemon/gateways/gateways.h"

#include <fmt/format.h>

#include "config/address.h"
#include "config/text/text.h"
#include "daemon/gateways/tag_formats.h"
#include "scheduler/model/input_error.h"

namespace batsched {
namespace {

/// Siemens names are stored among the tags, under a source that no topic can be.
constexpr const char* kNamesSource = "#siemens";
constexpr std::size_t kMostSources = 10'000;
constexpr std::size_t kPayloadKept = 4096;

std::string metadata_topic_of(const GatewaySettings& gateway) {
  if (gateway.format != "siemens") return "";
  return gateway.metadata_topic.empty() ? "ie/m/#" : gateway.metadata_topic;
}

/// A clock that was reset says nothing about which value is older.
bool is_plausible(std::optional<Time> at, Time now) { return at && *at > now - 366 * kDay && *at < now + 10 * kMinute; }

}  // namespace

void Gateways::configure(const std::vector<GatewaySettings>& settings) {
  std::vector<Gateway> gateways;
  std::set<std::string> watched;
  for (const GatewaySettings& gateway : settings) {
    gateways.push_back({gateway, {gateway.rules.begin(), gateway.rules.end()}});
    for (const TagRule& rule : gateways.back().rules) {
      watched.insert(rule.tag());
      watched.insert(rule.quoted().begin(), rule.quoted().end());
    }
  }
  const std::lock_guard lock(mutex_);
  gateways_ = std::move(gateways);
  watched_ = std::move(watched);
  // A value that nobody keeps up would fire wrongly if its rule came back.
  std::erase_if(known_, [&](const auto& entry) { return !watched_.contains(entry.first); });
}

void Gateways::restore(const std::vector<StoredTag>& tags) {
  const std::lock_guard lock(mutex_);
  for (const StoredTag& tag : tags) {
    const Json value = parse_json(tag.value);
    if (tag.source == kNamesSource) siemens_names_[tag.name] = value;
    if (tag.source == kNamesSource || !watched_.contains(tag.name)) continue;
    known_[tag.name][tag.source] = {value, canonical_value(value), tag.at, ++turn_};
    sparkplug_.remember(tag.source);
  }
}

std::vector<std::string> Gateways::topics(bool sparkplug) const {
  const std::lock_guard lock(mutex_);
  std::vector<std::string> topics;
  for (const Gateway& gateway : gateways_) {
    if ((gateway.settings.format == "sparkplug") != sparkplug) continue;
    if (const std::string names = metadata_topic_of(gateway.settings); !names.empty()) topics.push_back(names);
    topics.push_back(gateway.settings.topic);
  }
  return topics;
}

std::vector<Message> Gateways::sparkplug_reconnected(Time now) {
  const std::lock_guard lock(mutex_);
  sparkplug_.start_over(now);
  return sparkplug_.take_requests();
}

Translation Gateways::translate(const std::string& topic, std::string_view payload, Time now, bool sparkplug) {
  const std::lock_guard lock(mutex_);
  Translation result;
  const InboxMessage blank{.received = now, .topic = topic};
  // A message is read once for each format, however many sections take it.
  std::map<std::string, std::vector<const TagRule*>> rules_by_format;
  for (const Gateway& gateway : gateways_) {
    const GatewaySettings& settings = gateway.settings;
    if ((settings.format == "sparkplug") != sparkplug) continue;
    if (settings.format == "siemens" && topic_matches(metadata_topic_of(settings), topic)) {
      rules_by_format[kNamesSource];
    } else if (topic_matches(settings.topic, topic)) {
      auto& rules = rules_by_format[settings.format];
      for (const TagRule& rule : gateway.rules) rules.push_back(&rule);
    }
  }

  std::string fault;
  std::size_t faults = 0;
  for (const auto& [format, rules] : rules_by_format) {
    std::vector<Sample> samples;
    try {
      const auto names = siemens_names_.find(topic);
      if (format == kNamesSource) {
        learn_names(payload, result.delivery);
      } else {
        samples = sparkplug ? sparkplug_.read(topic, payload, now)
                            : read_tags(format, topic, payload, names != siemens_names_.end() ? names->second : Json());
      }
    } catch (const std::runtime_error& error) {
      fault = fmt::format("payload: it does not have the format '{}': {}", format == kNamesSource ? "siemens" : format,
                          error.what());
      ++faults;
    }
    for (Sample& sample : samples) {
      const std::vector<Change> changes = absorb(sample, now, result.delivery);
      for (const TagRule* rule : rules) {
        for (const Change& change : changes) fire(*rule, sample, change, blank, result.delivery);
      }
      result.samples.push_back(std::move(sample));
    }
  }

  // Gateways repeat themselves, so a topic's fault is recorded once until it has mended.
  if (faults == 0 || faults < rules_by_format.size()) {
    unreadable_topics_.erase(topic);
  } else if (unreadable_topics_.size() < kMostSources && unreadable_topics_.insert(topic).second) {
    result.delivery.messages.push_back(
        {.received = now, .topic = topic, .payload = std::string(payload.substr(0, kPayloadKept)), .refusal = fault});
  }
  result.replies = sparkplug_.take_requests();
  return result;
}

void Gateways::learn_names(std::string_view payload, Delivery& delivery) {
  const Json by_topic = read_siemens_names(payload);
  for (const auto& [topic, names] : by_topic.get_ref<const Json::object_t&>()) {
    if (std::exchange(siemens_names_[topic], names) != names)
      delivery.tags.push_back({kNamesSource, topic, json_text(names)});
  }
}

std::vector<Gateways::Change> Gateways::absorb(const Sample& sample, Time now, Delivery& delivery) {
  std::vector<Change> changes;
  const std::string source = sample.source.key();
  for (const Tag& tag : sample.tags) {
    if (!tag.good || tag.value.is_null() || !watched_.contains(tag.name)) continue;
    auto& by_source = known_[tag.name];
    if (by_source.size() >= kMostSources && !by_source.contains(source)) continue;
    const auto [entry, is_first] = by_source.try_emplace(source);
    Known& known = entry->second;
    const Time at = is_plausible(tag.at, now) ? tag.at.value_or(0) : 0;
    if (at != 0 && at < known.at && is_plausible(known.at, now)) continue;  // replayed from a cache
    known.at = at != 0 ? at : known.at;
    std::string value = canonical_value(tag.value);
    if (!is_first && value == known.canonical) continue;
    changes.push_back({&tag, is_first ? std::nullopt : std::optional(known.canonical), value});
    known = {tag.value, std::move(value), known.at, ++turn_};
    delivery.tags.push_back({source, tag.name, json_text(tag.value), known.at});
  }
  return changes;
}

Json Gateways::latest(const std::string& source_key, const std::string& name) const {
  const auto by_source = known_.find(name);
  if (by_source == known_.end() || by_source->second.empty()) return {};
  const auto& all = by_source->second;
  auto found = all.find(source_key);
  if (found == all.end())
    found = std::max_element(all.begin(), all.end(),
                             [](const auto& a, const auto& b) { return a.second.turn < b.second.turn; });
  return found->second.value;
}

void Gateways::fire(const TagRule& rule, const Sample& sample, const Change& change, const InboxMessage& blank,
                    Delivery& delivery) const {
  if (rule.tag() != change.tag->name || !rule.fires(sample.source, change.old, change.value)) return;
  if (!change.old && !rule.states_a_level() && first_values_ == FirstValues::kFireLevelsOnly) return;
  InboxMessage& message = delivery.messages.emplace_back(blank);
  const TagSource& source = sample.source;
  try {
    Json event = rule.event([&](const std::string& name) {
      if (name != "$device") return latest(source.key(), name);
      return Json(source.device.empty() ? source.topic.substr(source.topic.rfind('/') + 1) : source.device.back());
    });
    // A first value may be of any age, and says only how things are now.
    if (change.old && is_plausible(change.tag->at, blank.received) && member(event, "at").is_null())
      event["at"] = change.tag->at.value_or(0);
    message.payload = json_text(event);
  } catch (const InputError& error) {
    message.payload = json_text(rule.pattern());
    message.refusal = fmt::format("{} (the rule at {})", error.what(), rule.place());
  }
}

}  // namespace batsched

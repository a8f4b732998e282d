#include "daemon/gateways/gateways.h"

#include <fmt/format.h>

#include "config/address.h"
#include "daemon/gateways/tag_formats.h"
#include "scheduler/model/input_error.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// Siemens names are stored among the tags, under a source that no topic can be.
constexpr const char* kNamesSource = "#siemens";
constexpr std::size_t kMostUnreadableTopics = 10'000;
constexpr std::size_t kPayloadKept = 4096;

std::string metadata_topic_of(const GatewaySettings& gateway) {
  if (gateway.format != "siemens") return "";
  return gateway.metadata_topic.empty() ? "ie/m/#" : gateway.metadata_topic;
}

}  // namespace

Delivery Gateways::configure(const std::vector<GatewaySettings>& settings) {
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
  const std::vector<std::string> plain = filters(false);
  const bool any_sparkplug = !filters(true).empty();
  Delivery delivery;
  stream_.watch(
      std::move(watched),
      [&](const std::string& source) {
        const std::string topic = source.substr(0, source.find('\n'));
        return (any_sparkplug && topic.starts_with(kSparkplugNamespace)) || any_matches(plain, topic);
      },
      delivery);
  return delivery;
}

void Gateways::restore(const std::vector<StoredTag>& tags) {
  const std::lock_guard lock(mutex_);
  for (const StoredTag& tag : tags) {
    if (tag.source == kNamesSource) {
      siemens_names_[tag.name] = parse_json(tag.value);
    } else {
      stream_.restore(tag);
      sparkplug_.remember(tag.source);
    }
  }
}

std::vector<std::string> Gateways::topics(bool sparkplug) const {
  const std::lock_guard lock(mutex_);
  return filters(sparkplug);
}

std::vector<std::string> Gateways::filters(bool sparkplug) const {
  std::vector<std::string> filters;
  for (const Gateway& gateway : gateways_) {
    if ((gateway.settings.format == "sparkplug") != sparkplug) continue;
    if (const std::string names = metadata_topic_of(gateway.settings); !names.empty()) filters.push_back(names);
    filters.push_back(gateway.settings.topic);
  }
  return sparkplug ? with_node_lives(std::move(filters)) : filters;
}

std::vector<Message> Gateways::sparkplug_reconnected(Moment now) {
  const std::lock_guard lock(mutex_);
  sparkplug_.start_over(now);
  return sparkplug_.take_requests();
}

TagStream::Rules Gateways::rules_for(const std::string& format, const std::string& topic) const {
  TagStream::Rules rules;
  for (const Gateway& gateway : gateways_) {
    if (gateway.settings.format != format || !topic_matches(gateway.settings.topic, topic)) continue;
    for (const TagRule& rule : gateway.rules) rules.push_back(&rule);
  }
  return rules;
}

void Gateways::take(const std::string& format, const std::string& topic, std::string_view payload, Moment now,
                    Translation& result) {
  if (format == kNamesSource) return learn_names(payload, result.delivery);
  if (format == "sparkplug") return take_sparkplug(topic, payload, now, result);
  const auto names = siemens_names_.find(topic);
  std::vector<Sample> samples =
      read_tags(format, topic, payload, names != siemens_names_.end() ? names->second : Json());
  stream_.take(samples, rules_for(format, topic), topic, now, result);
  std::move(samples.begin(), samples.end(), std::back_inserter(result.samples));
}

void Gateways::take_sparkplug(const std::string& topic, std::string_view payload, Moment now, Translation& result) {
  result.samples = sparkplug_.read(topic, payload, now, sees_whole_node(filters(true), topic));
  const TagStream::Rules rules = rules_for("sparkplug", topic);
  if (result.samples.empty() || result.samples[0].kind != Sample::Kind::kDeath) {
    const auto takes = [&](const Gateway& gateway) { return topic_matches(gateway.settings.topic, topic); };
    if (std::any_of(gateways_.begin(), gateways_.end(), takes)) stream_.take(result.samples, rules, topic, now, result);
    return;
  }
  // A node's death is that of its devices too, also for a gateway that takes only one of them.
  for (const Sample& sample : result.samples) {
    TagStream::Rules own = rules;
    for (const TagRule* rule : rules_for("sparkplug", death_topic_of(sample.source))) {
      if (std::find(rules.begin(), rules.end(), rule) == rules.end()) own.push_back(rule);
    }
    if (!own.empty()) stream_.take({sample}, own, topic, now, result);
  }
}

Translation Gateways::translate(const std::string& topic, std::string_view payload, Moment now, bool sparkplug) {
  const std::lock_guard lock(mutex_);
  Translation result;
  // A message is read once for each format, however many sections take it.
  std::set<std::string> formats;
  if (sparkplug && any_matches(filters(true), topic)) formats.insert("sparkplug");
  for (const Gateway& gateway : gateways_) {
    const GatewaySettings& settings = gateway.settings;
    if (sparkplug || settings.format == "sparkplug") continue;
    if (settings.format == "siemens" && topic_matches(metadata_topic_of(settings), topic)) {
      formats.insert(kNamesSource);
    } else if (topic_matches(settings.topic, topic)) {
      formats.insert(settings.format);
    }
  }

  std::string fault;
  std::size_t faults = 0;
  for (const std::string& format : formats) {
    try {
      take(format, topic, payload, now, result);
    } catch (const std::runtime_error& error) {
      fault = fmt::format("payload: it does not have the format '{}': {}", format == kNamesSource ? "siemens" : format,
                          error.what());
      ++faults;
    }
  }

  // Gateways repeat themselves, so a topic's fault is recorded once until it has mended.
  if (faults == 0 || faults < formats.size()) {
    unreadable_topics_.erase(topic);
  } else if (unreadable_topics_.size() < kMostUnreadableTopics && unreadable_topics_.insert(topic).second) {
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

}  // namespace batsched

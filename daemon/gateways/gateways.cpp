#include "daemon/gateways/gateways.h"

#include <fmt/format.h>

#include "config/address.h"
#include "daemon/gateways/tag_formats.h"
#include "scheduler/model/input_error.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// Siemens names and Sparkplug's `bdSeq` are stored among the tags, under sources that no topic can be.
constexpr const char* kNamesSource = "#siemens";
constexpr const char* kLivesSource = "#bdSeq";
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
    gateways.push_back({gateway});
    for (const GatewayRule& written : gateway.rules) {
      const TagRule& rule = gateways.back().rules.emplace_back(written, gateway.device_tag);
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
  TagStream::Rules all;
  for (const Gateway& gateway : gateways_) {
    for (const TagRule& rule : gateway.rules) all.push_back(&rule);
  }
  stream_.drop_events_of_lost_rules(all, delivery);
  silences_.forget_unwatched([&](const SilenceWatch::Source& one) { return patience_for(one.format, one.topic); },
                             delivery);
  if (!any_sparkplug) {
    for (const auto& [node, life] : std::exchange(sparkplug_.lives, {})) delivery.tags.push_back({kLivesSource, node});
  }
  unmatched_.clear();
  return delivery;
}

void Gateways::restore(const std::vector<StoredTag>& tags) {
  const std::lock_guard lock(mutex_);
  for (const StoredTag& tag : tags) {
    if (tag.source == kNamesSource) {
      siemens_names_[tag.name] = parse_json(tag.value);
    } else if (tag.source == kLivesSource) {
      sparkplug_.lives[tag.name] = parse_json(tag.value);
    } else if (tag.source == SilenceWatch::kStoredSource) {
      silences_.restore(tag);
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

/// The shortest `silent_after` of the gateways that take it; 0 if none has one.
Time Gateways::patience_for(const std::string& format, const std::string& topic) const {
  Time patience = 0;
  for (const auto& [settings, rules] : gateways_) {
    if (settings.silent_after > 0 && settings.format == format && topic_matches(settings.topic, topic))
      patience = patience == 0 ? settings.silent_after : std::min(patience, settings.silent_after);
  }
  return patience;
}

void Gateways::take(const std::string& format, const Arrival& message, Translation& result) {
  if (format == kNamesSource) return learn_names(message.payload, result.delivery);
  if (format == "sparkplug") return take_sparkplug(message, result);
  const auto names = siemens_names_.find(message.topic);
  take_samples(
      format, message,
      read_tags(format, message.topic, message.payload, names != siemens_names_.end() ? names->second : Json()),
      result);
}

void Gateways::take_samples(const std::string& format, const Arrival& message, std::vector<Sample> samples,
                            Translation& result) {
  const TagStream::Rules rules = rules_for(format, message.topic);
  unmatched_.look_at(samples, rules, stream_, result);
  const Time patience = patience_for(format, message.topic);
  for (Sample& sample : samples) {
    stream_.add_defaults(sample, rules);
    if (patience == 0) continue;
    const TagSource device = sample.source.whole_device();
    // The broker hands out a retained message at each subscribe, however long its sender has been gone.
    if (message.retained && silences_.knows(device)) continue;
    const bool is_back = silences_.hear({device, format, message.topic, message.now + patience}, result.delivery);
    // First, so that a fault in the same message has the last word. In Sparkplug, births and deaths have theirs.
    if (format != "sparkplug" || (is_back && sample.kind != Sample::Kind::kBirth))
      stream_.take({{device, {{kOnlineTag, true}}}}, rules, message.topic, message.now, result);
  }
  stream_.take(samples, rules, message.topic, message.now, result);
  std::ranges::move(samples, std::back_inserter(result.samples));
}

void Gateways::take_sparkplug(const Arrival& message, Translation& result) {
  const std::string& topic = message.topic;
  std::vector<Sample> samples =
      sparkplug_.read(topic, message.payload, message.now, sees_whole_node(filters(true), topic));
  for (const std::string& node : sparkplug_.take_new_lives())
    result.delivery.tags.push_back({kLivesSource, node, std::to_string(sparkplug_.lives.at(node))});
  const auto living =
      std::ranges::find_if(samples, [](const Sample& sample) { return sample.kind != Sample::Kind::kDeath; });
  for (auto death = samples.begin(); death != living; ++death)
    take_death(result.samples.emplace_back(*death), topic, message.now, result);
  samples.erase(samples.begin(), living);
  const auto takes = [&](const Gateway& gateway) { return topic_matches(gateway.settings.topic, topic); };
  if (std::ranges::any_of(gateways_, takes)) take_samples("sparkplug", message, std::move(samples), result);
  if (const std::string cause = fault_of_sparkplug_topic(topic); !cause.empty())
    unmatched_.note_topic(topic, cause, result);
}

/// A node's death is that of its devices too, also for a gateway that takes only one of them.
void Gateways::take_death(const Sample& death, const std::string& topic, Moment now, Translation& result) {
  TagStream::Rules rules = rules_for("sparkplug", topic);
  for (const TagRule* rule : rules_for("sparkplug", death_topic_of(death.source))) {
    if (std::ranges::count(rules, rule) == 0) rules.push_back(rule);
  }
  if (!rules.empty()) stream_.take({death}, rules, topic, now, result);
}

bool Gateways::has_deadlines() const {
  const std::lock_guard lock(mutex_);
  return std::ranges::any_of(gateways_, [](const Gateway& gateway) {
    return gateway.settings.silent_after > 0 || gateway.settings.format == "sparkplug" ||
           std::ranges::any_of(gateway.rules, [](const TagRule& rule) { return rule.stable() > 0; });
  });
}

Translation Gateways::look(Moment now, bool sparkplug) {
  const std::lock_guard lock(mutex_);
  const Look look = Look::after(std::exchange(last_looks_[sparkplug ? 1 : 0], now), now);
  Translation result;
  TagStream::Rules rules;
  for (const Gateway& gateway : gateways_) {
    if ((gateway.settings.format == "sparkplug") != sparkplug) continue;
    for (const TagRule& rule : gateway.rules) rules.push_back(&rule);
  }
  stream_.release(rules, look, result);
  const auto patience = [&](const SilenceWatch::Source& one) {
    return (one.format == "sparkplug") == sparkplug ? patience_for(one.format, one.topic) : 0;
  };
  for (const SilenceWatch::Source& silent : silences_.newly_silent(look, patience))
    stream_.take({{silent.source, {{kOnlineTag, false}}}}, rules_for(silent.format, silent.topic), silent.topic, now,
                 result);
  if (!sparkplug) return result;
  const auto sees = [&](const std::string& topic) { return any_matches(filters(true), topic); };
  for (const Sample& death : sparkplug_.give_up_on_silent_nodes(look, sees)) {
    take_death(death, death_topic_of(death.source), now, result);
    result.log.push_back(source_label(death.source.key()) + " counts as offline: no rebirth request was answered");
  }
  result.replies = sparkplug_.take_requests();
  return result;
}

/// Empty if the other connection takes it.
std::string Gateways::why_no_gateway(const std::string& topic, bool sparkplug) const {
  if (any_matches(filters(!sparkplug), topic)) return "";
  for (std::string filter : filters(sparkplug)) {
    std::ranges::replace(filter, '.', '/');
    if (topic_matches(filter, topic))
      return "the broker has turned a dot in the topic into a slash; RabbitMQ does, and mqtt.sparkplug = true stops "
             "that for Sparkplug";
  }
  return "no gateway has that topic";
}

Translation Gateways::translate(const std::string& topic, std::string_view payload, Moment now, bool sparkplug,
                                bool retained) {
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

  if (const std::string cause = formats.empty() ? why_no_gateway(topic, sparkplug) : ""; !cause.empty())
    unmatched_.note_topic(topic, cause, result);

  std::string fault;
  std::size_t faults = 0;
  for (const std::string& format : formats) {
    try {
      take(format, {topic, payload, now, retained}, result);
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

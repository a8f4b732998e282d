#include <fmt/format.h>

#include "config/address.h"
#include "daemon/commands/console.h"
#include "daemon/formats/event_json.h"
#include "daemon/gateways/gateways.h"
#include "daemon/reports/table.h"
#include "scheduler/model/plant_time.h"
#include "storage/reader.h"

namespace batsched {
namespace {

Json tags_found(const Translation& translation) {
  Json tags = Json::array();
  for (const Sample& sample : translation.samples) {
    for (const Tag& tag : sample.tags) {
      tags.push_back({{"name", tag.name},
                      {"value", tag.value},
                      {"good", tag.good && !tag.value.is_null()},
                      {"at", tag.at ? Json(utc_text(*tag.at)) : Json()},
                      {"device", sample.source.device},
                      {"source", source_label(sample.source.key())},
                      {"historical", sample.kind == Sample::Kind::kHistorical}});
    }
  }
  return tags;
}

/// Each with what the daemon would have against it.
Json events_fired(const Translation& translation, const TimeContext& time) {
  Json events = Json::array();
  for (const InboxMessage& message : translation.delivery.messages) {
    const Json event = Json::parse(message.payload, nullptr, false);
    std::string fault = message.refusal;
    try {
      Reading reading{time};
      if (fault.empty()) read_event(event, reading);
    } catch (const InputError& error) {
      fault = error.what();
    }
    events.push_back({{"event", event}, {"rejected", text_or_null(fault)}});
  }
  return events;
}

/// For each rule of the topic's gateways, what it made of each value of its tag.
Json verdicts_of(const Translation& translation, const std::vector<GatewaySettings>& gateways,
                 const std::string& topic) {
  Json verdicts = Json::array();
  std::set<std::string> judged;
  for (const Verdict& verdict : translation.verdicts) {
    verdicts.push_back(
        {{"rule", verdict.rule}, {"tag", verdict.tag}, {"source", verdict.source}, {"verdict", verdict.text}});
    judged.insert(verdict.tag);
  }
  std::vector<std::string_view> names;
  for (const Sample& sample : translation.samples) {
    for (const Tag& tag : sample.tags) names.push_back(tag.name);
  }
  for (const GatewaySettings& gateway : gateways) {
    for (const GatewayRule& rule : gateway.rules) {
      if (!topic_matches(gateway.topic, topic) || judged.contains(rule.tag)) continue;
      const std::string hint = names.empty() ? "" : fmt::format("; the nearest is '{}'", nearest(rule.tag, names));
      verdicts.push_back({{"rule", rule.place},
                          {"tag", rule.tag},
                          {"source", nullptr},
                          {"verdict", "the message has no such tag" + hint}});
    }
  }
  return verdicts;
}

std::string trial_text(const Json& trial) {
  std::vector<std::vector<std::string>> rows{{"TAG", "VALUE", "QUALITY", "TIME", "SOURCE"}};
  for (const Json& tag : trial["tags"]) {
    rows.push_back(
        {tag["name"], json_text(tag["value"]), tag["good"] == true ? "good" : "bad",
         (tag["at"].is_null() ? "-" : tag["at"].get<std::string>()) + (tag["historical"] == true ? ", historical" : ""),
         tag["source"]});
  }
  std::string text = fmt::format("{}\n{}", printable(trial["topic"].get<std::string>()),
                                 rows.size() > 1 ? table_text(rows) : "No tags.\n");
  rows = {{"RULE", "TAG", "VERDICT"}};
  for (const Json& rule : trial["rules"]) rows.push_back({rule["rule"], rule["tag"], rule["verdict"]});
  if (rows.size() > 1) text += table_text(rows);
  for (const auto& [key, verb] :
       {std::pair{"events", "Fires"}, {"on_change", "Would fire if the tag had just changed to this"}}) {
    for (const Json& fired : trial[key]) {
      text += fmt::format(
          "{}: {}{}\n", verb, json_text(fired["event"]),
          fired["rejected"].is_null() ? "" : ", rejected: " + printable(fired["rejected"].get<std::string>()));
    }
  }
  return text + (trial["events"].empty() && trial["on_change"].empty() ? "Fires nothing.\n\n" : "\n");
}

}  // namespace

int try_gateway_command(const SettingFlags& flags, const std::vector<std::string>& messages, bool json) {
  if (messages.size() % 2 != 0) throw InputError("", "give a topic and a file for each message");
  const Configuration configuration = Configuration::load(flags);
  print_warnings("", configuration.settings.warnings);
  // The second one takes every first value for a change, which shows what a single capture could fire.
  Gateways gateways(TagStream::Mode::kTrial);
  Gateways eager(TagStream::Mode::kTrialOfChanges);
  if (!flags.database.empty()) {
    const std::vector<StoredTag> remembered = Reader(flags.database).tags();
    gateways.restore(remembered);
    eager.restore(remembered);
  }
  gateways.configure(configuration.settings.gateways);
  eager.configure(configuration.settings.gateways);
  for (std::size_t index = 0; index < messages.size(); index += 2) {
    const std::string& topic = messages[index];
    const auto taken = [&](bool sparkplug) { return any_matches(gateways.topics(sparkplug), topic); };
    if (!taken(false) && !taken(true)) throw InputError(topic, "no [[gateway]] has a topic that matches it");
    const Json trial = from_file(messages[index + 1], [&](const std::string& payload) {
      const Moment now = wall_clock();
      const Translation real = gateways.translate(topic, payload, now, taken(true));
      if (real.samples.empty() && !real.delivery.messages.empty())
        throw InputError("", real.delivery.messages[0].refusal);
      Json found{{"topic", topic},
                 {"tags", tags_found(real)},
                 {"events", events_fired(real, configuration.time_context())},
                 {"on_change", Json::array()},
                 {"rules", verdicts_of(real, configuration.settings.gateways, topic)}};
      for (const Json& fired :
           events_fired(eager.translate(topic, payload, now, taken(true)), configuration.time_context())) {
        if (std::find(found["events"].begin(), found["events"].end(), fired) == found["events"].end())
          found["on_change"].push_back(fired);
      }
      return found;
    });
    print(json ? json_text(trial) + '\n' : trial_text(trial));
  }
  return 0;
}

}  // namespace batsched

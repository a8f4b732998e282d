#pragma once

#include <fmt/format.h>

#include "daemon/gateways/gateways.h"
#include "tests/scheduler/shop_fixture.h"

namespace batsched {

/// Gateways that are restarted from their stored tags before every message but Sparkplug's, so each case also shows
/// what is kept.
class RulesFixture : public testing::Test {
 protected:
  static constexpr const char* kFinish =
      R"(tag = "done", when = [true], event = { type = "operation.finish", order = "{order}", operation = 1 })";
  static constexpr const char* kCount =
      R"(tag = "count", event = { type = "operation.progress", order = "A", operation = 1, add = "{$rise}" })";
  static constexpr const char* kDown =
      R"(tag = "fault", when = [true], event = { type = "machine.down", machine = "{$device}" })";
  static constexpr const char* kUp =
      R"(tag = "fault", when = [false], event = { type = "machine.up", machine = "{$device}" })";

  void use(const char* format, const std::vector<std::string>& rules, const char* topic = "#", const char* more = "") {
    settings = parse_settings(fmt::format("[[gateway]]\ntopic = '{}'\nformat = '{}'\n{}\nrule = [{{ {} }}]", topic,
                                          format, more, fmt::join(rules, " }, { ")),
                              "rules")
                   .gateways;
    restart();
  }

  void restart() {
    std::vector<StoredTag> rows;
    rows.reserve(stored.size());
    for (const auto& [key, row] : stored) rows.push_back(row);
    gateways = std::make_unique<Gateways>();
    gateways->restore(rows);
    store(gateways->configure(settings));
  }

  /// Each event as its type's verb and its subject, with "+pieces" and "@seconds ago" if it has them; or the refusal.
  std::vector<std::string> fired(const std::string& payload, const std::string& topic = "line/a") {
    const bool sparkplug = topic.starts_with("spBv1.0");
    if (!sparkplug && restarts) restart();
    return take(gateways->translate(topic, payload, arrival, sparkplug));
  }

  /// What time alone fires, in the same words.
  std::vector<std::string> fired_within(int seconds, bool sparkplug = false) {
    std::vector<std::string> events;
    for (int second = 0; second < seconds; ++second)
      std::ranges::move(take(gateways->look(arrival += kSecond, sparkplug)), std::back_inserter(events));
    return events;
  }

  static Moment ago(int seconds) { return kMonday - seconds * kSecond; }

  std::vector<GatewaySettings> settings;
  std::unique_ptr<Gateways> gateways;
  std::map<std::pair<std::string, std::string>, StoredTag> stored;
  Translation last;
  Moment arrival = kMonday;
  bool restarts = true;

 private:
  std::vector<std::string> take(Translation translation) {
    last = std::move(translation);
    store(last.delivery);
    std::vector<std::string> events;
    events.reserve(last.delivery.messages.size());
    for (const InboxMessage& message : last.delivery.messages)
      events.push_back(message.refusal.empty() ? summary(parse_json(message.payload)) : message.refusal);
    return events;
  }

  static std::string summary(const Json& event) {
    const std::string type = event["type"];
    std::string text = type.substr(type.find('.') + 1) + ' ' + event.value("order", event.value("machine", ""));
    if (event.contains("add")) text += " +" + json_text(event["add"]);
    if (event.contains("at")) text += fmt::format(" @{}", (kMonday - event["at"].get<Moment>()) / kSecond);
    return text;
  }

  void store(const Delivery& delivery) {
    for (const StoredTag& row : delivery.tags) {
      stored[{row.source, row.name}] = row;
      if (row.value.empty()) stored.erase({row.source, row.name});
    }
  }
};

}  // namespace batsched

#pragma once

#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "daemon/gateways/rule.h"
#include "daemon/gateways/sparkplug_host.h"
#include "storage/records.h"

namespace batsched {

struct Translation {
  Delivery delivery;  ///< The events fired, and the tags that changed. Empty when nothing did.
  std::vector<Sample> samples;
  std::vector<Message> replies;
};

/// All gateways' rules, and the last value of each tag that a rule names. Any thread may call.
class Gateways {
 public:
  enum class FirstValues { kFireLevelsOnly, kCountAsChanges };
  explicit Gateways(FirstValues first_values = FirstValues::kFireLevelsOnly) : first_values_(first_values) {}

  /// Throws SettingsError, and then keeps the rules that it had.
  void configure(const std::vector<GatewaySettings>& settings);
  void restore(const std::vector<StoredTag>& tags);

  /// Sparkplug has a connection of its own, with a clean session.
  std::vector<std::string> topics(bool sparkplug) const;
  Translation translate(const std::string& topic, std::string_view payload, Time now, bool sparkplug);
  std::vector<Message> sparkplug_reconnected(Time now);

 private:
  struct Gateway {
    GatewaySettings settings;
    std::vector<TagRule> rules;
  };
  struct Known {
    Json value;
    std::string canonical;
    Time at = 0;
    std::uint64_t turn = 0;  ///< Higher if it changed later.
  };
  struct Change {
    const Tag* tag;
    std::optional<std::string> old;
    std::string value;
  };

  void learn_names(std::string_view payload, Delivery& delivery);
  std::vector<Change> absorb(const Sample& sample, Time now, Delivery& delivery);
  void fire(const TagRule& rule, const Sample& sample, const Change& change, const InboxMessage& blank,
            Delivery& delivery) const;
  Json latest(const std::string& source_key, const std::string& name) const;

  FirstValues first_values_;
  mutable std::mutex mutex_;
  std::vector<Gateway> gateways_;
  std::set<std::string> watched_;
  std::map<std::string, std::map<std::string, Known>> known_;  ///< By name, then source.
  std::uint64_t turn_ = 0;
  std::map<std::string, Json> siemens_names_;  ///< By topic.
  std::set<std::string> unreadable_topics_;
  SparkplugHost sparkplug_;
};

}  // namespace batsched

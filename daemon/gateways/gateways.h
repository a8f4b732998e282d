#pragma once

#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "daemon/gateways/silence_watch.h"
#include "daemon/gateways/sparkplug_host.h"
#include "daemon/gateways/tag_stream.h"
#include "daemon/gateways/unmatched.h"

namespace batsched {

struct Translation : Firing {
  std::vector<Sample> samples;
  std::vector<Message> replies;
};

/// All gateways: it reads each message in its format, and hands the tags to the rules. Any thread may call.
class Gateways {
 public:
  explicit Gateways(TagStream::Mode mode = TagStream::Mode::kLive) : stream_(mode) {}

  /// Comes before the first `configure`.
  void restore(const std::vector<StoredTag>& tags);
  /// Gives what that changes in the stored tags. Throws SettingsError, and then keeps the rules that it had.
  Delivery configure(const std::vector<GatewaySettings>& settings);

  /// Sparkplug has a connection of its own, with a clean session.
  std::vector<std::string> topics(bool sparkplug) const;
  Translation translate(const std::string& topic, std::string_view payload, Moment now, bool sparkplug,
                        bool retained = false);
  /// What time alone brings about on that connection; see Look. Call it only while that is connected.
  Translation look(Moment now, bool sparkplug);
  bool has_deadlines() const;
  std::vector<Message> sparkplug_reconnected(Moment now);

 private:
  struct Gateway {
    GatewaySettings settings;
    std::vector<TagRule> rules;
  };

  std::vector<std::string> filters(bool sparkplug) const;
  TagStream::Rules rules_for(const std::string& format, const std::string& topic) const;
  Time patience_for(const std::string& format, const std::string& topic) const;
  struct Arrival {
    const std::string& topic;
    std::string_view payload;
    Moment now;
    bool retained;
  };
  void take(const std::string& format, const Arrival& message, Translation& result);
  void take_sparkplug(const Arrival& message, Translation& result);
  void take_samples(const std::string& format, const Arrival& message, std::vector<Sample> samples,
                    Translation& result);
  void take_death(const Sample& death, const std::string& topic, Moment now, Translation& result);
  std::string why_no_gateway(const std::string& topic, bool sparkplug) const;
  void learn_names(std::string_view payload, Delivery& delivery);

  mutable std::mutex mutex_;
  std::vector<Gateway> gateways_;
  TagStream stream_;
  std::map<std::string, Json> siemens_names_;  ///< By topic.
  std::set<std::string> unreadable_topics_;
  SparkplugHost sparkplug_;
  SilenceWatch silences_;
  UnmatchedWarnings unmatched_;
  std::array<Moment, 2> last_looks_;  ///< Of the main connection, and of Sparkplug's.
};

}  // namespace batsched

#pragma once

#include <set>
#include <string>
#include <vector>

#include "daemon/gateways/listening_time.h"
#include "daemon/gateways/rule.h"
#include "daemon/gateways/tag_memory.h"

namespace batsched {

/// What one rule made of one value of its tag.
struct Verdict {
  std::string rule;  ///< Its file and line.
  std::string tag;
  std::string source;
  std::string text;
};

struct Firing {
  Delivery delivery;  ///< The events fired, and the tags that changed. Empty when nothing did.
  std::vector<std::string> log;
  std::vector<Verdict> verdicts;  ///< Only in a trial.
};

/// Follows tags through time, and fires the rules of those that change. Historical values have a memory of their
/// own, which begins as a copy of the live one when their source dies.
class TagStream {
 public:
  enum class Mode { kLive, kTrial, kTrialOfChanges };
  using Rules = std::vector<const TagRule*>;

  explicit TagStream(Mode mode) : mode_(mode) {}

  /// Only these tags are kept from now on, and only from sources that are `wanted`.
  void watch(std::set<std::string> names, const std::function<bool(const std::string& source_key)>& wanted,
             Delivery& delivery);
  void restore(const StoredTag& tag);

  /// One message's samples.
  void take(const std::vector<Sample>& samples, const Rules& rules, const std::string& topic, Moment now,
            Firing& firing);
  /// Adds the members that the sample's structures leave out, and that rules use.
  void add_defaults(Sample& sample, const Rules& rules) const;
  /// Fires the events of these rules that have been held back long enough.
  void release(const Rules& rules, const Look& look, Firing& firing);
  void drop_events_of_lost_rules(const Rules& all, Delivery& delivery);
  bool remembers(const std::string& device, const std::string& name) const { return live_.device_has(device, name); }

 private:
  struct Sighting {
    const Sample* sample;
    const Tag* tag;
    int round = 0;
    TagMoment moment;
    TagState* state = nullptr;
    TagMemory::News news = TagMemory::News::kNone;
    Json previous;
  };
  struct Context {
    TagMemory& memory;
    const Rules& rules;
    const std::string& topic;
    Moment now;
    Firing& firing;
  };

  std::vector<Sighting> in_turn(const std::vector<Sample>& samples, bool historical) const;
  void replay(std::vector<Sighting> sightings, const Context& context);
  void absorb(Sighting& seen, const Context& context);
  std::string objection(const TagRule& rule, const Sighting& seen) const;
  /// Each gives the verdict.
  std::string try_rule(const TagRule& rule, const Sighting& seen, const Context& context);
  std::string fire(const TagRule& rule, const Sighting& seen, const Context& context);
  /// For a rule with `stable`, at each change. Gives the change to try the rule on; nothing if its event is still held,
  /// or has just been dropped.
  std::optional<Sighting> review_held(const TagRule& rule, Sighting seen, const Context& context);
  void date(Json& event, const TagRule& rule, const Sighting& seen, Moment now);
  void note_birth(const Sample& sample);
  void note_death(const Sample& sample);

  Mode mode_;
  std::set<std::string> watched_;
  TagMemory live_{""};
  TagMemory past_{"#past "};
  std::uint64_t step_ = 0;
  std::map<std::string, Moment> undated_;  ///< By machine: when a state last went out under its time of arrival.
};

}  // namespace batsched

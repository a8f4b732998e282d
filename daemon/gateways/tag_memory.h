#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "daemon/gateways/tag.h"
#include "storage/records.h"

// What is remembered of the tags that rules use: for each tag and source, its last few values with their times.
//
// A rule quotes a tag as it was when the rule's own tag changed. In `done` at 10:00:08, `order` = B at 10:00:14, the
// finish is of the order before B, whichever of the two comes first. Values with no time go by their step: the tags
// of one message share a step until one of them comes a second time.
namespace batsched {

/// When a value was so.
struct TagMoment {
  std::uint64_t step = 0;
  Moment at;  ///< Its own time; kEpoch if it has none to trust.
};

/// The event of a rule with `stable`, made when its condition began and held back until that has lasted.
struct HeldEvent {
  std::uint64_t rule = 0;  ///< Its digest.
  Moment began;            ///< The value's own time; kEpoch if it has none to trust.
  Moment due;              ///< By our clock.
  Json previous;           ///< The last value that had lasted.
  std::string topic;
  std::string payload;
  std::string refusal;
};

struct TagState {
  struct Value {
    Json value;
    TagMoment since;
  };

  std::vector<Value> values;  ///< The oldest first. None while it has had only bad quality.
  bool has_first = true;      ///< No value has been dropped from the front.
  Moment newest;              ///< The latest time that any value bore.
  bool buried = false;        ///< Its source has died, so the next value is a first one.
  Moment first_heard;         ///< When its latest first value arrived.
  Moment changed_at;
  std::string note;  ///< What its rules made of the last change.
  Moment complained_at = kLongAgo;
  std::vector<HeldEvent> held;
};

class TagMemory {
 public:
  enum class News { kNone, kOlder, kFirst, kChange };

  /// Its rows are stored with `prefix` before their source.
  explicit TagMemory(std::string prefix) : prefix_(std::move(prefix)) {}

  void restore(const StoredTag& tag);
  /// Null past the limit on sources.
  TagState* state_of(const TagSource& source, const std::string& name);
  const TagState* find(const std::string& source_key, const std::string& name) const;
  /// `previous` gets the value before a change.
  static News absorb(TagState& state, const Json& value, TagMoment moment, Moment now, Json& previous);

  struct Question {
    const TagSource& source;
    std::string trigger;
    TagMoment moment;
    bool first_value = false;  ///< Then the times of its neighbours say little.
    bool may_borrow = true;
  };
  /// Throws InputError, saying why no value can be trusted.
  Json value_for(const Question& question, const std::string& name) const;

  /// Calls `visit` with the name and state of each of the source's tags.
  void for_source(const std::string& source_key, const std::function<void(const std::string&, TagState&)>& visit);
  /// The same with the source and name of each tag that holds events back.
  void for_holders(const std::function<void(const std::string&, const std::string&, TagState&)>& visit);
  bool device_has(const std::string& device, const std::string& name) const;
  void put(const std::string& source_key, const std::string& name, TagState state);
  void forget_if(const std::function<bool(const std::string& source_key, const std::string& name)>& unwanted);

  void mark_changed(const std::string& source_key, const std::string& name) { changed_.emplace_back(source_key, name); }
  /// Adds the rows of what was marked or forgotten, and drops the values that are too old to keep.
  void store(Delivery& delivery);

 private:
  using Sources = std::map<std::string, TagState>;

  const TagState* find_former(const TagSource& source, const std::string& name) const;
  const TagState& speaker_for(const Question& question, const std::string& name) const;

  std::string prefix_;
  std::map<std::string, Sources> tags_;  ///< By name.
  std::vector<std::pair<std::string, std::string>> changed_;
  std::set<std::pair<std::string, std::string>> holders_;  ///< And some that no longer are.
};

}  // namespace batsched

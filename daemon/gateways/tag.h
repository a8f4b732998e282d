#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "daemon/formats/json.h"

namespace batsched {

struct Tag {
  std::string name;
  Json value;
  bool good = true;
  std::optional<Moment> at;
  bool assumed = false;  ///< Nobody has sent it yet. It only gives the next value one to change from.
};

/// Whether its source is there: by Sparkplug's births and deaths, or by a gateway's `silent_after`.
constexpr const char* kOnlineTag = "$online";

/// Where tags come from: a topic, and the names of a device within it.
struct TagSource {
  std::string topic;
  std::vector<std::string> device;  ///< Its most particular name last. An OPC UA node id may stand among them.
  std::string group;                ///< Neuron's.
  std::map<std::string, std::string> labels;  ///< Telegraf's tags. Their values are in `device` too.

  /// Tags change apart under each key.
  std::string key() const;
  /// For `{$device}`. Empty if it lacks a `device_tag` that is given.
  std::string name(const std::string& device_tag = "") const;
  /// Without what only tells the parts of one device apart.
  TagSource whole_device() const;
  /// A rule's `source` may be the topic or a filter for it, a name of the device, or "topic/name".
  bool is_named_by(const std::string& wanted) const;
};

/// What the keys of one device have in common: all but their OPC UA node ids and kinds of Modbus register.
std::string device_of(const std::string& source_key);
/// For people.
std::string source_label(const std::string& source_key);

/// Tags that one source gave together.
struct Sample {
  enum class Kind { kLive, kBirth, kDeath, kHistorical };

  TagSource source;
  std::vector<Tag> tags;
  Kind kind = Kind::kLive;
  std::vector<Tag> structures;  ///< OPC UA's, with no values. They may leave out the members that have their defaults.
};

/// Equal for all spellings of one value: 1, 1.0, "1" and true; "A" and "A  ".
std::string canonical_value(const Json& value);
/// As above, but two texts are compared as texts: "4711.1" and "4711.10" are two orders.
bool same_value(const Json& a, const Json& b);
/// Text with nothing but padding.
bool is_blank(const Json& value);
/// A number, a boolean, or text that reads as one.
std::optional<double> number_in(const Json& value);

}  // namespace batsched

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "daemon/formats/json.h"

namespace batsched {

struct Tag {
  std::string name;
  Json value;
  bool good = true;
  std::optional<Time> at;
};

/// Where tags come from: a topic, and the names of a device within it.
struct TagSource {
  std::string topic;
  std::vector<std::string> device;  ///< Its most particular name last.

  std::string key() const;
  /// A rule's `source` may be the topic or a filter for it, a name of the device, or "topic/name".
  bool is_named_by(const std::string& wanted) const;
};

/// The tags that one source gave at one moment.
struct Sample {
  TagSource source;
  std::vector<Tag> tags;
};

/// A list may hold several values of one tag, as when a gateway batches. Each further one opens a new sample,
/// so that a rule sees the other tags as they were then.
void add_in_turn(std::vector<Sample>& samples, const TagSource& source, std::vector<Tag> tags);

/// Equal for all spellings of one value: 1, 1.0, "1" and true; "A" and "A  ".
std::string canonical_value(const Json& value);

}  // namespace batsched

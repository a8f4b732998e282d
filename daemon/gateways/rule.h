#pragma once

#include <functional>
#include <set>
#include <string>

#include "config/settings.h"
#include "daemon/gateways/tag.h"

namespace batsched {

/// Turns a change of one tag into an event.
class TagRule {
 public:
  /// Throws SettingsError if its event could never be applied.
  explicit TagRule(const GatewayRule& settings);

  const std::string& tag() const { return tag_; }
  const std::string& place() const { return place_; }
  /// The tags that its event quotes.
  const std::set<std::string>& quoted() const { return quoted_; }

  /// Machine up and down are states, true whenever seen. All else is a happening, which a first value is not.
  bool states_a_level() const { return states_a_level_; }

  /// Values are canonical; `old` is empty for a tag's first value ever.
  bool fires(const TagSource& source, const std::optional<std::string>& old, const std::string& value) const;

  /// Throws InputError if `look_up` gives null for a quoted tag.
  Json event(const std::function<Json(const std::string& tag)>& look_up) const;
  const Json& pattern() const { return event_; }

 private:
  std::string tag_;
  std::string source_;
  std::string place_;
  std::set<std::string> when_;
  Json event_;
  std::set<std::string> quoted_;
  bool states_a_level_ = false;
};

}  // namespace batsched

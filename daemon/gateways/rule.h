#pragma once

#include <functional>
#include <set>
#include <string>

#include "config/settings.h"
#include "daemon/gateways/tag.h"
#include "scheduler/events/event.h"

namespace batsched {

/// Turns a change of one tag into an event.
class TagRule {
 public:
  /// Throws SettingsError if its event could never be applied.
  TagRule(const GatewayRule& settings, std::string device_tag);

  const std::string& tag() const { return tag_; }
  const std::string& place() const { return place_; }
  /// The tags that its event quotes.
  const std::set<std::string>& quoted() const { return quoted_; }

  bool quotes(const std::string& name) const { return quoted_.contains(name); }
  std::string_view type() const { return type_; }
  double wrap() const { return wrap_; }
  Time stable() const { return stable_; }
  const std::string& device_tag() const { return device_tag_; }
  /// The same after a restart or a reload, while the rule says the same.
  std::uint64_t digest() const { return digest_; }

  /// Machine up and down are states, true whenever seen. All else is a happening, which a first value is not.
  bool states_a_level() const {
    return type_ == kEventName<event::Down<Machine>> || type_ == kEventName<event::Up<Machine>>;
  }
  bool needs_previous() const { return quotes("$previous") || quotes("$rise"); }
  bool takes_first_values() const { return (first_ || states_a_level()) && !needs_previous(); }

  bool is_for(const TagSource& source) const { return source_.empty() || source.is_named_by(source_); }
  /// The value as the rule sees it: itself, or its `bit`. Null if it has no bits.
  Json view_of(const Json& value) const;
  /// Else it fires on any change. The values of the next two are views.
  bool has_condition() const { return !when_.is_null() || above_ || below_; }
  bool holds_for(const Json& value) const;
  /// Why it does not fire for this change; empty if it does. `previous` is null for a first value.
  std::string objection_to(const Json& previous, const Json& value) const;
  /// Whether its tag holds text, as far as the rule tells.
  bool expects_text() const;

  /// Throws InputError if `look_up` gives null for a quoted tag.
  Json event(const std::function<Json(const std::string& tag)>& look_up) const;
  const Json& pattern() const { return event_; }

 private:
  std::string condition_text() const;

  std::string tag_;
  std::string source_;
  std::string place_;
  Json when_;  ///< A list, or null for any change.
  Json event_;
  std::set<std::string> quoted_;
  std::string_view type_;
  bool first_;
  double wrap_;
  std::optional<double> above_;
  std::optional<double> below_;
  std::optional<int> bit_;
  Time stable_;
  std::string device_tag_;
  std::uint64_t digest_;
};

}  // namespace batsched

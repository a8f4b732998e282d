#include "daemon/gateways/rule.h"

#include <fmt/format.h>

#include <cmath>

#include "daemon/formats/event_json.h"
#include "scheduler/text/number.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {
namespace {

using LookUp = std::function<Json(const std::string&)>;

/// As `number_in`, but text may have an exponent or many digits, which an id would not.
std::optional<double> measure_in(const Json& value) {
  if (const auto number = number_in(value); number || !value.is_string()) return number;
  return try_number(canonical_value(value), DecimalMark::kPoint);
}

/// A text that is one {name} becomes the value, with its type.
Json filled_text(const std::string& text, const LookUp& look_up) {
  std::string result;
  for (std::size_t from = 0;;) {
    const std::size_t open = text.find('{', from);
    const std::size_t close = text.find('}', open);
    if (close == std::string::npos) return result + text.substr(from);
    const std::string name(trim(std::string_view(text).substr(open + 1, close - open - 1)));
    Json value = look_up(name);
    if (value.is_null()) throw InputError('{' + name + '}', "the tag has had no good value yet");
    if (open == 0 && close + 1 == text.size()) return value;
    result.append(text, from, open - from).append(value.is_structured() ? json_text(value) : text_from(value));
    from = close + 1;
  }
}

Json filled(const Json& pattern, const LookUp& look_up) {
  if (pattern.is_string()) return filled_text(pattern.get<std::string>(), look_up);
  if (pattern.is_primitive()) return pattern;
  Json result = pattern.is_array() ? Json::array() : Json::object();
  for (const auto& item : pattern.items()) {
    if (pattern.is_array()) {
      result.push_back(filled(item.value(), look_up));
    } else {
      const Json key = filled_text(item.key(), look_up);
      result[key.is_structured() ? json_text(key) : text_from(key)] = filled(item.value(), look_up);
    }
  }
  return result;
}

}  // namespace

TagRule::TagRule(const GatewayRule& settings, std::string device_tag)
    : tag_(settings.tag),
      source_(settings.source),
      place_(settings.place),
      first_(settings.first),
      wrap_(settings.wrap),
      above_(settings.above),
      below_(settings.below),
      bit_(settings.bit),
      stable_(settings.stable),
      device_tag_(std::move(device_tag)),
      digest_(fingerprint(fmt::format("{} {} {} {} {} {}", source_, settings.when, above_.value_or(NAN),
                                      below_.value_or(NAN), bit_.value_or(-1), settings.event))) {
  try {
    if (!settings.when.empty()) when_ = parse_json(settings.when);
    event_ = parse_json(settings.event);
    const Json trial = event([&](const std::string& name) {
      quoted_.insert(name);
      return Json("1");
    });
    type_ = at_place("type", [&] { return blank_event(member(event_, "type")).traits().name; });
    Reading reading{{.order = DateOrder::kDayFirst, .origin = kEpoch}};
    read_event(trial, reading);
    if (!reading.warnings.empty()) throw InputError("", reading.warnings.front());
  } catch (const InputError& error) {
    throw SettingsError(fmt::format("{}: gateway.rule.event: {}", place_, error.what()));
  }
}

Json TagRule::view_of(const Json& value) const {
  if (!bit_ || value.is_null()) return value;
  const Json word = value.is_number_integer() ? value : Json::parse(canonical_value(value), nullptr, false);
  return word.is_number_integer() ? Json(((word.get<std::uint64_t>() >> *bit_) & 1U) != 0) : Json();
}

bool TagRule::holds_for(const Json& value) const {
  if (above_ || below_) {
    const std::optional<double> number = measure_in(value);
    if (!number || (above_ && *number <= *above_) || (below_ && *number >= *below_)) return false;
  }
  return when_.is_null() ||
         std::any_of(when_.begin(), when_.end(), [&](const Json& listed) { return same_value(listed, value); });
}

std::string TagRule::condition_text() const {
  std::vector<std::string> parts;
  if (!when_.is_null()) parts.push_back("in " + excerpt(json_text(when_)));
  if (above_) parts.push_back(fmt::format("above {}", *above_));
  if (below_) parts.push_back(fmt::format("below {}", *below_));
  return fmt::to_string(fmt::join(parts, " and "));
}

std::string TagRule::objection_to(const Json& previous, const Json& value) const {
  if (value.is_null()) return "it is no whole number, and so has no bits";
  if (!has_condition()) return bit_ && previous == value ? fmt::format("bit {} has not changed", *bit_) : "";
  if (!holds_for(value)) return fmt::format("{} is not {}", excerpt(json_text(value)), condition_text());
  return !previous.is_null() && holds_for(previous) ? fmt::format("it was {} already", condition_text()) : "";
}

bool TagRule::expects_text() const {
  if (bit_ || above_ || below_ || quotes("$rise")) return false;
  return when_.is_null() || (when_[0].is_string() && !number_in(when_[0]));
}

Json TagRule::event(const LookUp& look_up) const { return filled(event_, look_up); }

}  // namespace batsched

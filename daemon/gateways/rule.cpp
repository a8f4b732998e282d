#include "daemon/gateways/rule.h"

#include <fmt/format.h>

#include "daemon/formats/event_json.h"

namespace batsched {
namespace {

using LookUp = std::function<Json(const std::string&)>;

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

TagRule::TagRule(const GatewayRule& settings)
    : tag_(settings.tag),
      source_(settings.source),
      place_(settings.place),
      first_(settings.first),
      wrap_(settings.wrap) {
  try {
    if (!settings.when.empty()) when_ = parse_json(settings.when);
    event_ = parse_json(settings.event);
    const Json trial = event([&](const std::string& name) {
      quoted_.insert(name);
      return Json("1");
    });
    type_ = at_place("type", [&] { return event_type_from(member(event_, "type")); });
    Reading reading{{.order = DateOrder::kDayFirst, .origin = kEpoch}};
    read_event(trial, reading);
    if (!reading.warnings.empty()) throw InputError("", reading.warnings.front());
  } catch (const InputError& error) {
    throw SettingsError(fmt::format("{}: gateway.rule.event: {}", place_, error.what()));
  }
}

std::string TagRule::objection_to(const Json& previous, const Json& value) const {
  const auto is_listed = [&](const Json& wanted) {
    return std::any_of(when_.begin(), when_.end(), [&](const Json& listed) { return same_value(listed, wanted); });
  };
  if (when_.is_null()) return "";
  if (!is_listed(value)) return fmt::format("{} is not in {}", excerpt(json_text(value)), excerpt(json_text(when_)));
  return !previous.is_null() && is_listed(previous) ? fmt::format("it was in {} already", excerpt(json_text(when_)))
                                                    : "";
}

Json TagRule::event(const LookUp& look_up) const { return filled(event_, look_up); }

}  // namespace batsched

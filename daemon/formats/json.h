#pragma once

#include <nlohmann/json.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "scheduler/model/time.h"

namespace batsched {

using Json = nlohmann::json;

constexpr std::size_t kDeepestNesting = 32;
/// Bounds the memory that a text can take once it is parsed.
constexpr std::size_t kMostValuesInMessage = 1'000'000;

/// Parses decoded text; comments are allowed. Throws InputError with the line and column, also for a key given
/// twice with different values, and past the limits.
Json parse_json(std::string_view text, std::size_t most_values = kMostValuesInMessage);

/// Never fails on bytes that are not UTF-8.
std::string json_text(const Json& value);
/// A value for people: text without its quotes, and empty for null.
std::string plain_text(const Json& value);
std::string json_string(std::string_view text);
/// An integer where it is whole.
Json json_number(double value);
inline Json json_seconds(Time time) { return json_number(in_seconds(time)); }
inline Json json_seconds(Moment moment) { return json_seconds(moment.since_origin()); }
template <class When>
Json json_seconds(const std::optional<When>& time) {
  return time ? json_seconds(*time) : Json();
}
inline Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

/// In a tree, a moment is its Unix milliseconds.
inline void to_json(Json& json, Moment moment) { json = moment.since_origin(); }
inline void from_json(const Json& json, Moment& moment) { moment = Moment(json.get<Time>()); }

/// The member with this key in any letter case; null if there is none, or `object` is no object.
const Json& member(const Json& object, std::string_view key);

}  // namespace batsched

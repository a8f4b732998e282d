#include "daemon/formats/values.h"

#include <fmt/format.h>

#include <cmath>

#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/text/duration.h"
#include "scheduler/text/text.h"

namespace batsched {

std::string text_from(const Json& value) {
  if (value.is_string()) return std::string(trim(value.get_ref<const std::string&>()));
  if (value.is_structured() || value.is_null())
    throw BadValue(fmt::format("it must be a single value, not {}", value.is_array()  ? "a list"
                                                                    : value.is_null() ? "null"
                                                                                      : "an object"));
  return json_text(value.is_number_float() ? json_number(value.get<double>()) : value);
}

std::string name_from(const Json& value) {
  if (value.is_boolean()) throw BadValue("it must be text or a number");
  std::string name = text_from(value);
  // A PLC string ends at its first NUL; what follows is left over from a longer one.
  name = trim(std::string_view(name).substr(0, name.find('\0')));
  const auto characters = std::count_if(name.begin(), name.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
  if (characters > std::ptrdiff_t{limits::kIdCharacters})
    throw BadValue(fmt::format("it is longer than the limit of {} characters", limits::kIdCharacters));
  return name;
}

std::string id_from(const Json& value) {
  std::string id = name_from(value);
  if (id.empty()) throw BadValue("an id must not be empty");
  return id;
}

std::vector<std::string> ids_from(const Json& value) {
  if (!value.is_array()) return {id_from(value)};
  std::vector<std::string> ids;
  for (const Json& item : value) ids.push_back(id_from(item));
  return ids;
}

bool flag_from(const Json& value) { return parse_boolean(text_from(value)); }

double number_from(const Json& value, double least, double most) {
  const double number = value.is_number() ? value.get<double>() : parse_number(text_from(value));
  if (number < least)
    throw BadValue(least == 0 ? "it must not be negative" : fmt::format("it must be at least {}", least));
  if (number > most) throw BadValue(fmt::format("it is above the limit of {}", most));
  return number;
}

int whole_number_from(const Json& value, int least, int most) {
  const double number = number_from(value, least, most);
  if (number != std::floor(number)) throw BadValue("it must be a whole number");
  return static_cast<int>(number);
}

double quantity_from(const Json& value) {
  const double quantity = number_from(value, 0, limits::kQuantity);
  if (quantity == 0) throw BadValue("it must be more than 0");
  return quantity;
}

double pieces_from(const Json& value) { return number_from(value, 0, limits::kQuantity); }

double weight_from(const Json& value) { return number_from(value, 0, limits::kWeight); }

UserData data_from(const Json& value) {
  if (!value.is_object()) throw BadValue("it must be an object");
  UserData data;
  std::size_t bytes = 0;
  for (const auto& [key, item] : value.get_ref<const Json::object_t&>())
    bytes += key.size() + (data[json_string(key)] = json_text(item)).size();
  if (bytes > limits::kDataBytes)
    throw BadValue(fmt::format("it is larger than the limit of {} bytes", limits::kDataBytes));
  return data;
}

Json data_json(const UserData& data) {
  Json json = Json::object();
  for (const auto& [key, value] : data) json[parse_json(key).get<std::string>()] = parse_json(value);
  return json;
}

Time within_duration_limit(Time duration) {
  if (duration > limits::kDuration)
    throw BadValue("the duration is longer than the limit of " + duration_text(limits::kDuration));
  return duration;
}

Time duration_from(const Json& value) {
  return within_duration_limit(value.is_number() ? whole_milliseconds(value.get<double>() * kSecond)
                                                 : parse_duration(text_from(value)));
}

PieceTime piece_time_within_limit(double milliseconds) {
  within_duration_limit(whole_milliseconds(milliseconds));
  return rounded_piece_time(milliseconds);
}

PieceTime piece_time_from(const Json& value) {
  return piece_time_within_limit(value.is_number() ? value.get<double>() * kSecond
                                                   : parse_milliseconds(text_from(value)));
}

double speed_from(const Json& value) { return number_from(value, limits::kSlowestSpeed, limits::kFastestSpeed); }

/// Nobody means 85 times as fast, or 0.85 percent.
double efficiency_from(const Json& value) {
  constexpr double kLeast = 0.01;
  constexpr double kLargestFactor = 5;
  const std::string text = text_from(value);
  const bool has_sign = text.ends_with('%');
  const double number = has_sign ? parse_number(trim(std::string_view(text).substr(0, text.size() - 1)))
                                 : number_from(value, 0, limits::kQuantity);
  const double factor = has_sign || number > kLargestFactor ? number / 100 : number;
  if (factor < kLeast || factor > kLargestFactor) throw BadValue("it must be from 1% to 500%, or from 0.01 to 5");
  return factor;
}

Moment time_from(const Json& value, BareDate bare, TimeContext& context) {
  return value.is_number() ? time_from_number(value.get<double>(), context)
                           : parse_time(text_from(value), bare, context);
}

}  // namespace batsched

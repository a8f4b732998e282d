#include "daemon/formats/json.h"

#include <fmt/format.h>

#include <cmath>

#include "scheduler/model/input_error.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// The library's own builder takes any depth, and lets the last of two equal keys win in silence.
class GuardedBuilder {
 public:
  explicit GuardedBuilder(std::size_t most_values) : most_values_(most_values) {}

  bool null() { return add(nullptr); }
  bool boolean(bool value) { return add(value); }
  bool number_integer(Json::number_integer_t value) { return add(value); }
  bool number_unsigned(Json::number_unsigned_t value) { return add(value); }
  bool string(std::string& value) { return add(std::move(value)); }
  static bool binary(Json::binary_t& /*value*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(Json::object()); }
  bool start_array(std::size_t /*size*/) { return open(Json::array()); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  /// An integer too long for 64 bits is an id, and keeps its digits.
  bool number_float(double value, const std::string& text) {
    return text.find_first_of(".eE") == std::string::npos ? add(text) : add(value);
  }

  bool key(std::string& name) {
    open_.back().key = std::move(name);
    return true;
  }

  static bool parse_error(std::size_t /*position*/, const std::string& /*token*/, const Json::exception& error) {
    std::string_view cause = error.what();
    cause.remove_prefix(cause.find(']') + 2);
    if (cause.starts_with("parse error ")) cause.remove_prefix(12);
    throw InputError("", "malformed JSON " + excerpt(cause, 240));
  }

  Json result;

 private:
  struct Level {
    Json value;
    std::string key;
  };

  bool add(Json value) {
    if (++values_ > most_values_)
      throw InputError("", fmt::format("the JSON holds more than the limit of {} values", most_values_));
    if (open_.empty()) {
      result = std::move(value);
    } else if (Level& level = open_.back(); level.value.is_array()) {
      level.value.push_back(std::move(value));
    } else if (const auto [entry, is_new] = level.value.get_ref<Json::object_t&>().try_emplace(level.key); is_new) {
      entry->second = std::move(value);
    } else if (entry->second != value) {
      throw InputError(excerpt(level.key), "it is given twice, with different values");
    }
    return true;
  }

  bool open(Json container) {
    if (open_.size() == kDeepestNesting)
      throw InputError("", fmt::format("the JSON is nested deeper than the limit of {} levels", kDeepestNesting));
    open_.push_back({std::move(container), {}});
    return true;
  }

  bool close() {
    Json done = std::move(open_.back().value);
    open_.pop_back();
    return add(std::move(done));
  }

  std::vector<Level> open_;
  std::size_t values_ = 0;
  std::size_t most_values_;
};

}  // namespace

Json parse_json(std::string_view text, std::size_t most_values) {
  GuardedBuilder builder(most_values);
  Json::sax_parse(text, &builder, Json::input_format_t::json, /*strict=*/true, /*ignore_comments=*/true);
  return std::move(builder.result);
}

std::string json_text(const Json& value) { return value.dump(-1, ' ', false, Json::error_handler_t::replace); }

std::string plain_text(const Json& value) {
  return value.is_null() ? "" : value.is_string() ? value.get<std::string>() : json_text(value);
}

std::string json_string(std::string_view text) {
  const auto plain = [](char byte) { return byte >= ' ' && byte < '\x7F' && byte != '"' && byte != '\\'; };
  return std::all_of(text.begin(), text.end(), plain) ? '"' + std::string(text) + '"' : json_text(Json(text));
}

Json json_number(double value) {
  return value == std::floor(value) && std::abs(value) < 0x1p53 ? Json(static_cast<std::int64_t>(value)) : Json(value);
}

const Json& member(const Json& object, std::string_view key) {
  static const Json none;
  if (!object.is_object()) return none;
  const auto& members = object.get_ref<const Json::object_t&>();
  if (const auto exact = members.find(key); exact != members.end()) return exact->second;
  const std::string wanted = folded(key);
  for (const auto& [name, value] : members) {
    if (folded(name) == wanted) return value;
  }
  return none;
}

}  // namespace batsched

#include "daemon/gateways/tag_fields.h"

#include <fmt/format.h>

#include "daemon/formats/values.h"
#include "scheduler/model/input_error.h"
#include "scheduler/text/number.h"
#include "scheduler/text/text.h"

namespace batsched {

std::optional<Moment> stamp_from(const Json& value, std::optional<Moment> otherwise) {
  constexpr double kLeastMicroseconds = 1e14;
  if (value.is_null() || value.is_structured()) return otherwise;
  const std::string text = text_from(value);
  auto number = try_number(text, DecimalMark::kPoint);
  if (!number) return try_timestamp(text);
  while (*number >= kLeastMicroseconds) *number /= 1000;
  return try_timestamp(fmt::format("{:.4f}", *number));
}

const Json& first_member(const Json& object, std::string_view key, std::string_view other_key) {
  const Json& first = member(object, key);
  return first.is_null() ? member(object, other_key) : first;
}

std::vector<std::string> device_named(const Json& name) {
  return name.is_null() || name.is_structured() ? std::vector<std::string>() : std::vector{text_from(name)};
}

std::string tag_path(const std::string& parent, std::string_view key) {
  constexpr std::size_t kLongestPath = 1000;
  std::string path = (parent.empty() ? "" : parent + '.').append(trim(key));
  if (path.size() > kLongestPath)
    throw InputError(excerpt(path), "a tag's path is longer than the limit of 1000 bytes");
  return path;
}

}  // namespace batsched

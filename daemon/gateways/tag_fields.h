#pragma once

#include <optional>
#include <string>
#include <vector>

#include "daemon/formats/json.h"

// What the gateways' JSON formats have in common.
namespace batsched {

/// Gateways count in seconds, milliseconds, microseconds or nanoseconds; the size tells which.
std::optional<Moment> stamp_from(const Json& value, std::optional<Moment> otherwise = std::nullopt);
const Json& first_member(const Json& object, std::string_view key, std::string_view other_key);
/// One name or none.
std::vector<std::string> device_named(const Json& name);
/// The dotted path of a member. Throws InputError past the limit on its length.
std::string tag_path(const std::string& parent, std::string_view key);

}  // namespace batsched

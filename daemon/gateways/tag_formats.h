#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "daemon/gateways/tag.h"

namespace batsched {

/// The tags in a payload of any format but `sparkplug`. For `siemens`, `names` maps this topic's ids to names, and
/// each tag comes under both. Throws InputError or BadValue if the payload does not have the format's shape.
std::vector<Sample> read_tags(std::string_view format, const std::string& topic, std::string_view payload,
                              const Json& names = {});

/// From a Siemens metadata message: for each data topic, the names by id. Empty for any other message.
Json read_siemens_names(std::string_view payload);

}  // namespace batsched

#pragma once

#include "daemon/gateways/tag.h"

namespace batsched {

/// OPC UA PubSub JSON (Part 14): a network message, a data set message, or a list of either. Metadata and keep-alive
/// messages hold no tags. Throws InputError or BadValue for any other shape.
std::vector<Sample> read_opcua(const Json& json, const std::string& topic);

}  // namespace batsched

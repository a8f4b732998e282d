#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "daemon/gateways/tag.h"

// Sparkplug's topics are spBv1.0/GROUP/TYPE/NODE, and below that a device.
namespace batsched {

constexpr std::string_view kSparkplugNamespace = "spBv1.0";

/// The same whatever the message's type. `device` is empty for the node itself.
TagSource sparkplug_source(const std::string& group, const std::string& node, const std::string& device);
std::string death_topic_of(const TagSource& source);

/// Adds the births and deaths of the nodes whose devices alone the filters take.
std::vector<std::string> with_node_lives(std::vector<std::string> filters);
/// Whether the filters take every message that the topic's node counts in `seq`.
bool sees_whole_node(const std::vector<std::string>& filters, const std::string& topic);
/// Empty if it has the form of one of Sparkplug B's.
std::string fault_of_sparkplug_topic(const std::string& topic);

}  // namespace batsched

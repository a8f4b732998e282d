#include "daemon/gateways/sparkplug_topics.h"

#include <fmt/format.h>

#include "config/address.h"
#include "scheduler/text/text.h"

namespace batsched {

TagSource sparkplug_source(const std::string& group, const std::string& node, const std::string& device) {
  const std::string path = device.empty() ? node : node + '/' + device;
  TagSource source{fmt::format("{}/{}/{}", kSparkplugNamespace, group, path), {group + '/' + path, path}};
  if (!device.empty()) source.device.push_back(device);
  return source;
}

std::string death_topic_of(const TagSource& source) {
  std::vector<std::string> levels = split(source.topic, "/");
  levels.insert(levels.begin() + 2, levels.size() > 3 ? "DDEATH" : "NDEATH");
  return fmt::to_string(fmt::join(levels, "/"));
}

std::string fault_of_sparkplug_topic(const std::string& topic) {
  constexpr std::array<std::string_view, 8> kTypes{"NBIRTH", "NDATA", "NDEATH", "NCMD",
                                                   "DBIRTH", "DDATA", "DDEATH", "DCMD"};
  const std::vector<std::string> levels = split(topic, "/");
  if (topic.starts_with("spBv1/0/"))
    return "the broker has turned spBv1.0 into spBv1/0; in RabbitMQ, set mqtt.sparkplug = true";
  const bool fits = levels.size() > 2 && levels[0] == kSparkplugNamespace &&
                    (levels[1] == "STATE" || (levels.size() > 3 && std::ranges::count(kTypes, levels[2]) > 0));
  return fits ? "" : "Sparkplug B's topics are spBv1.0/GROUP/TYPE/NODE, with a type like NDATA";
}

std::vector<std::string> with_node_lives(std::vector<std::string> filters) {
  for (std::size_t index = 0, given = filters.size(); index < given; ++index) {
    const std::vector<std::string> levels = split(filters[index], "/");
    if (levels.size() != 5 || levels[2] != "+") continue;
    for (const char* type : {"NBIRTH", "NDEATH"}) {
      std::string more = fmt::format("{}/{}/{}/{}", levels[0], levels[1], type, levels[3]);
      if (!any_matches(filters, more)) filters.push_back(std::move(more));
    }
  }
  return filters;
}

bool sees_whole_node(const std::vector<std::string>& filters, const std::string& topic) {
  const std::vector<std::string> levels = split(topic, "/");
  const std::array types{"NBIRTH", "NDATA", "DBIRTH", "DDATA", "DDEATH"};
  // Only a wildcard matches the device "+".
  return levels.size() >= 4 && std::all_of(types.begin(), types.end(), [&](const char* type) {
           return any_matches(
               filters, fmt::format("{}/{}/{}/{}{}", levels[0], levels[1], type, levels[3], *type == 'D' ? "/+" : ""));
         });
}

}  // namespace batsched

#include "daemon/gateways/tag_formats.h"

#include "daemon/formats/values.h"
#include "daemon/gateways/opcua_format.h"
#include "daemon/gateways/tag_fields.h"
#include "scheduler/model/input_error.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

const Json& list_in(const Json& object, std::string_view key) {
  const Json& list = member(object, key);
  if (!list.is_array()) throw InputError(std::string(key), "it is missing, or no list");
  return list;
}

std::string tag_name(const Json& item) {
  const Json& name = first_member(item, "id", "name");
  if (name.is_null()) throw InputError("id", "a tag has neither id nor name");
  return text_from(name);
}

void read_kepware(const Json& json, const std::string& topic, std::vector<Sample>& samples) {
  const auto sent = stamp_from(member(json, "timestamp"));
  std::vector<Tag> tags;
  for (const Json& item : json.is_array() ? json : list_in(json, "values")) {
    const Json& quality = member(item, "q");
    const std::string said = quality.is_null() ? "1" : lower(canonical_value(quality));
    tags.push_back({tag_name(item), member(item, "v"), said == "1" || said == "192" || said == "good",
                    stamp_from(member(item, "t"), sent)});
  }
  samples.push_back({{topic}, std::move(tags)});
}

void read_neuron(const Json& json, const std::string& topic, std::vector<Sample>& samples) {
  const auto sent = stamp_from(member(json, "timestamp"));
  Sample& sample = samples.emplace_back(Sample{{topic, device_named(member(json, "node"))}});
  for (const std::string& group : device_named(member(json, "group"))) sample.source.group = group;
  const Json& values = member(json, "values");
  const Json& errors = member(json, "errors");
  if (!values.is_object() && !errors.is_object()) {
    for (const Json& item : list_in(json, "tags")) {
      const Json& error = member(item, "error");
      sample.tags.push_back(
          {tag_name(item), member(item, "value"), error.is_null() || canonical_value(error) == "0", sent});
    }
  }
  if (values.is_object()) {
    for (const auto& [name, value] : values.get_ref<const Json::object_t&>())
      sample.tags.push_back({std::string(trim(name)), value, !errors.contains(name), sent});
  }
  if (!errors.is_object()) return;
  for (const auto& [name, code] : errors.get_ref<const Json::object_t&>())
    sample.tags.push_back({std::string(trim(name)), {}, false, sent});
}

void read_siemens(const Json& json, const std::string& topic, const Json& names, std::vector<Sample>& samples) {
  std::vector<Tag> tags;
  for (const Json& item : list_in(json, "vals")) {
    const Json& quality = member(item, "qc");
    const bool good = quality.is_null() || number_from(quality, 0, 255) >= 2;
    const Tag tag{tag_name(item), member(item, "val"), good,
                  stamp_from(member(item, "ts"), stamp_from(member(json, "ts")))};
    tags.push_back(tag);
    if (const auto name = names.find(tag.name); name != names.end() && *name != tag.name)
      tags.push_back({text_from(*name), tag.value, good, tag.at});
  }
  samples.push_back({{topic}, std::move(tags)});
}

void read_telegraf(const Json& metric, const std::string& topic, std::vector<Sample>& samples) {
  const Json& fields = member(metric, "fields");
  if (!fields.is_object()) throw InputError("fields", "it is missing, or no object");
  Sample& sample = samples.emplace_back(Sample{{topic, device_named(member(metric, "name"))}});
  const Json& labels = member(metric, "tags");
  if (labels.is_object()) {
    for (const auto& [key, label] : labels.get_ref<const Json::object_t&>()) {
      if (folded(key) != "quality") sample.source.device.push_back(sample.source.labels[key] = text_from(label));
    }
  }
  // The OPC UA input passes its status on as text.
  const Json& quality = member(fields, "quality").is_null() ? member(labels, "quality") : member(fields, "quality");
  const std::string status = quality.is_string() ? lower(text_from(quality)) : "";
  const bool good = status.find("bad") == std::string::npos && status.find("uncertain") == std::string::npos;
  const auto sent = stamp_from(member(metric, "timestamp"));
  for (const auto& [name, value] : fields.get_ref<const Json::object_t&>())
    sample.tags.push_back({std::string(trim(name)), value, good, sent});
}

void flatten(const Json& value, const std::string& path, std::vector<Tag>& tags) {
  if (!value.is_structured()) return tags.push_back({path, value});
  for (const auto& item : value.items()) flatten(item.value(), tag_path(path, item.key()), tags);
}

void read_any_json(const Json& json, const std::string& topic, std::vector<Sample>& samples) {
  if (!json.is_object()) throw InputError("", "it must be a JSON object");
  flatten(json, "",
          samples.emplace_back(Sample{{topic, device_named(first_member(json, "device", "device_id"))}}).tags);
}

Json bare_value(std::string_view text) {
  if (text.size() > 1 && text.starts_with('"') && text.ends_with('"')) return parse_json(text);
  return text;
}

}  // namespace

std::vector<Sample> read_tags(std::string_view format, const std::string& topic, std::string_view payload,
                              const Json& names) {
  const std::string decoded = decode_text(payload);
  const std::string_view text = trim(decoded);
  std::vector<Sample> samples;
  if (text.empty()) return samples;  // clears a retained message
  if (format == "value") return {{{topic}, {{topic, bare_value(text), text != "null"}}}};
  const Json json = parse_json(text);
  if (format == "opcua") return read_opcua(json, topic);
  if (format == "kepware") {
    read_kepware(json, topic, samples);
    return samples;
  }
  const Json& batch = format == "json" ? json : first_member(json, "metrics", "records");
  const Json& list = batch.is_array() ? batch : json;
  for (std::size_t index = 0; index < (list.is_array() ? list.size() : 1); ++index) {
    const Json& item = list.is_array() ? list[index] : list;
    if (format == "neuron") read_neuron(item, topic, samples);
    if (format == "siemens") read_siemens(item, topic, names, samples);
    if (format == "telegraf") read_telegraf(item, topic, samples);
    if (format == "json") read_any_json(item, topic, samples);
  }
  return samples;
}

Json read_siemens_names(std::string_view payload) {
  const std::string text = decode_text(payload);
  Json names = Json::object();
  if (trim(text).empty()) return names;
  const Json json = parse_json(text);
  for (const Json& connection : member(json, "connections")) {
    for (const Json& points : member(connection, "dataPoints")) {
      Json& by_id = names[text_from(member(points, "topic"))];
      for (const Json& definition : member(points, "dataPointDefinitions"))
        by_id[text_from(member(definition, "id"))] = text_from(member(definition, "name"));
    }
  }
  return names;
}

}  // namespace batsched

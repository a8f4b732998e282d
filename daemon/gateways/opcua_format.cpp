#include "daemon/gateways/opcua_format.h"

#include <set>

#include "daemon/formats/values.h"
#include "daemon/gateways/tag_fields.h"
#include "scheduler/model/input_error.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// A status is absent when good. It is a code whose top two bits are its severity, a symbol, or an object with those.
bool has_good_status(const Json& holder) {
  constexpr double kLeastUncertain = 0x40000000;
  const Json& status = first_member(holder, "Status", "StatusCode");
  const Json& said = status.is_object() ? first_member(status, "Code", "Symbol") : status;
  if (said.is_null()) return true;
  if (const auto code = number_in(said)) return *code >= 0 && *code < kLeastUncertain;
  return said.is_string() && lower(text_from(said)).starts_with("good");
}

/// A DataValue or a Variant, as against a structure of the user's that has a field of such a name.
bool is_wrapper(const Json& value) {
  static const std::set<std::string> own_keys{"value",           "type",
                                              "uatype",          "body",
                                              "dimensions",      "typeid",
                                              "uatypeid",        "encoding",
                                              "status",          "statuscode",
                                              "sourcetimestamp", "sourcepicoseconds",
                                              "servertimestamp", "serverpicoseconds"};
  if (!value.is_object()) return false;
  const auto& members = value.get_ref<const Json::object_t&>();
  return std::all_of(members.begin(), members.end(),
                     [](const auto& entry) { return own_keys.contains(folded(entry.first)); });
}

/// `tag` has the name, and the quality and time that hold unless the value has its own.
void add_field(const Json& value, Tag tag, std::vector<Tag>& tags) {
  if (is_wrapper(value)) {
    tag.good &= has_good_status(value);
    tag.at = stamp_from(first_member(value, "SourceTimestamp", "ServerTimestamp"), tag.at);
    return add_field(first_member(value, "Value", "Body"), std::move(tag), tags);
  }
  if (value.is_structured()) {
    for (const auto& item : value.items())
      add_field(item.value(), {tag_path(tag.name, item.key()), {}, tag.good, tag.at}, tags);
    return;
  }
  tag.value = value;
  tags.push_back(std::move(tag));
}

void add_message(const Json& message, const Json& outer_publisher, const std::string& topic,
                 std::vector<Sample>& samples) {
  if (message.is_array()) {
    for (const Json& item : message) add_message(item, outer_publisher, topic, samples);
    return;
  }
  const Json& own_publisher = member(message, "PublisherId");
  const Json& publisher = own_publisher.is_null() ? outer_publisher : own_publisher;
  if (const Json& inner = member(message, "Messages"); inner.is_structured())
    return add_message(inner, publisher, topic, samples);
  const Json& writer = first_member(message, "DataSetWriterName", "DataSetWriterId");
  const Json& payload = member(message, "Payload");
  if (!payload.is_object()) {
    const Json& type = member(message, "MessageType");
    const bool holds_no_data =
        type.is_string() ? text_from(type).starts_with("ua-") && text_from(type) != "ua-data" : !writer.is_null();
    if (payload.is_null() && holds_no_data) return;
    throw InputError("Payload", "it is missing, or no object");
  }
  // A writer's id is its own only under its publisher.
  Sample& sample = samples.emplace_back(Sample{{topic, device_named(publisher)}});
  for (const std::string& name : device_named(is_blank(writer) ? member(message, "DataSetWriterId") : writer))
    sample.source.device.push_back(name);
  const Tag whole{.good = has_good_status(message), .at = stamp_from(member(message, "Timestamp"))};
  for (const auto& item : payload.items())
    add_field(item.value(), {tag_path("", item.key()), {}, whole.good, whole.at}, sample.tags);
}

}  // namespace

std::vector<Sample> read_opcua(const Json& json, const std::string& topic) {
  std::vector<Sample> samples;
  add_message(json, {}, topic, samples);
  return samples;
}

}  // namespace batsched

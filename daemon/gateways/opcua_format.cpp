#include "daemon/gateways/opcua_format.h"

#include <set>

#include "daemon/formats/values.h"
#include "daemon/gateways/tag_fields.h"
#include "scheduler/model/input_error.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// A code whose top two bits are its severity, a symbol, or an object with those. It is absent when good.
bool is_good_status(const Json& status) {
  constexpr double kLeastUncertain = 0x40000000;
  const Json& said = status.is_object() ? first_member(status, "Code", "Symbol") : status;
  if (said.is_null()) return true;
  if (const auto code = number_in(said)) return *code >= 0 && *code < kLeastUncertain;
  return said.is_string() && lower(text_from(said)).starts_with("good");
}

const Json& status_of(const Json& holder) { return first_member(holder, "Status", "StatusCode"); }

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

/// Where a field has no room for a status, a bad one takes the place of its value.
bool is_status_code(const Json& value) {
  if (is_wrapper(value)) {
    const Json& type = first_member(value, "Type", "UaType");
    return type == 19 || type == "19" || type == "StatusCode";
  }
  const Json& code = member(value, "Code");
  const Json& symbol = member(value, "Symbol");
  if (!value.is_object() || value.size() != (code.is_null() ? 0U : 1U) + (symbol.is_null() ? 0U : 1U)) return false;
  const std::string word = symbol.is_string() ? text_from(symbol) : "";
  return word.starts_with("Bad") || word.starts_with("Uncertain") ||
         (code.is_number_unsigned() && !is_good_status(code));
}

bool has_own_status(const Json& field) {
  return is_status_code(field) || (is_wrapper(field) && !status_of(field).is_null());
}

/// `tag` has the name, and the quality and time that hold unless the value has its own.
void add_field(const Json& value, Tag tag, Sample& sample) {
  if (is_status_code(value)) return sample.tags.push_back({std::move(tag.name), {}, false, tag.at});
  if (is_wrapper(value)) {
    tag.good &= is_good_status(status_of(value));
    tag.at = stamp_from(first_member(value, "SourceTimestamp", "ServerTimestamp"), tag.at);
    const Json& inner = first_member(value, "Value", "Body");
    // A structure whose members all have their defaults.
    if (tag.good && inner.is_null() && (value.empty() || !first_member(value, "TypeId", "UaTypeId").is_null()))
      sample.structures.push_back(tag);
    return add_field(inner, std::move(tag), sample);
  }
  if (value.is_object() && tag.good) sample.structures.push_back(tag);
  if (value.is_structured()) {
    for (const auto& item : value.items())
      add_field(item.value(), {tag_path(tag.name, item.key()), {}, tag.good, tag.at}, sample);
    return;
  }
  tag.value = value;
  sample.tags.push_back(std::move(tag));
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
    if (!payload.is_null() || !holds_no_data) throw InputError("Payload", "it is missing, or no object");
    // A writer's keep-alive message is a sign of life.
    if (writer.is_null() || type == "ua-metadata") return;
  }
  // A writer's id is its own only under its publisher.
  Sample& sample = samples.emplace_back(Sample{{topic, device_named(publisher)}});
  for (const std::string& name : device_named(is_blank(writer) ? member(message, "DataSetWriterId") : writer))
    sample.source.device.push_back(name);
  // Some publishers give a message the status of its first bad field.
  const bool good = is_good_status(status_of(message)) || std::any_of(payload.begin(), payload.end(), has_own_status);
  const std::optional<Moment> sent = stamp_from(member(message, "Timestamp"));
  for (const auto& item : payload.items()) add_field(item.value(), {tag_path("", item.key()), {}, good, sent}, sample);
}

}  // namespace

std::vector<Sample> read_opcua(const Json& json, const std::string& topic) {
  std::vector<Sample> samples;
  add_message(json, {}, topic, samples);
  return samples;
}

}  // namespace batsched

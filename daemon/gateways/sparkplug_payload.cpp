#include "daemon/gateways/sparkplug_payload.h"

#include <fmt/format.h>
#include <protozero/pbf_reader.hpp>
#include <protozero/pbf_writer.hpp>

#include <charconv>
#include <cmath>

#include "daemon/formats/compression.h"
#include "daemon/formats/event_json.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

using protozero::pbf_reader;
using protozero::pbf_wire_type;

// Field numbers of sparkplug_b.proto.
enum PayloadField { kPayloadTimestamp = 1, kMetrics = 2, kSeq = 3, kUuid = 4, kBody = 5 };
enum MetricField {
  kName = 1,
  kAlias = 2,
  kTimestamp = 3,
  kDatatype = 4,
  kIsHistorical = 5,
  kIsNull = 7,
  kProperties = 9,
  kIntValue = 10,
  kLongValue = 11,
  kFloatValue = 12,
  kDoubleValue = 13,
  kBooleanValue = 14,
  kStringValue = 15,
  kTemplateValue = 18,
};
enum PropertyField { kPropertyKeys = 1, kPropertyValues = 2, kPropertyInt = 3 };
enum Datatype { kInt8 = 1, kInt16 = 2, kInt32 = 3, kInt64 = 4, kBoolean = 11 };

constexpr std::uint32_t varint(int field) { return protozero::tag_and_type(field, pbf_wire_type::varint); }
constexpr std::uint32_t nested(int field) { return protozero::tag_and_type(field, pbf_wire_type::length_delimited); }

Moment stamp(pbf_reader& reader) {
  return Moment(static_cast<Time>(std::min<std::uint64_t>(reader.get_uint64(), limits::kLatestTime.since_origin())));
}

bool has_good_quality(pbf_reader properties) {
  constexpr std::uint32_t kGood = 192;
  std::vector<std::string> keys;
  std::vector<std::uint32_t> values;
  while (properties.next()) {
    if (properties.tag_and_type() == nested(kPropertyKeys)) {
      keys.push_back(properties.get_string());
    } else if (properties.tag_and_type() == nested(kPropertyValues)) {
      pbf_reader value = properties.get_message();
      values.push_back(value.next(kPropertyInt, pbf_wire_type::varint) ? value.get_uint32() : kGood);
    } else {
      properties.skip();
    }
  }
  const auto index = std::find(keys.begin(), keys.end(), "Quality") - keys.begin();
  return index >= std::ssize(keys) || index >= std::ssize(values) || values[index] == kGood;
}

/// 0.1f is 0.1, and not 0.100000001.
Json real_value(float value) {
  std::array<char, 32> digits{};
  double wide = 0;
  std::from_chars(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr, wide);
  return std::isfinite(wide) ? Json(wide) : Json();
}

SparkplugMetric parse_metric(pbf_reader reader, std::size_t depth, std::size_t& count) {
  constexpr std::size_t kMostMetrics = 100'000;
  if (depth > kDeepestNesting || ++count > kMostMetrics)
    throw InputError("", "its metrics are past the limit of 100000, or nested too deep");
  SparkplugMetric metric;
  while (reader.next()) {
    switch (reader.tag_and_type()) {
      case nested(kName): metric.name = trim(excerpt(reader.get_string(), 1000)); break;
      case varint(kAlias): metric.alias = reader.get_uint64(); break;
      case varint(kTimestamp): metric.at = stamp(reader); break;
      case varint(kDatatype): metric.datatype = reader.get_uint32(); break;
      case varint(kIsHistorical): metric.historical = reader.get_uint64() != 0; break;
      case varint(kIsNull): metric.good &= reader.get_uint64() == 0; break;
      case nested(kProperties): metric.good &= has_good_quality(reader.get_message()); break;
      case varint(kIntValue):
      case varint(kLongValue): metric.value = reader.get_uint64(); break;
      case protozero::tag_and_type(kFloatValue, pbf_wire_type::fixed32):
        metric.value = real_value(reader.get_float());
        break;
      case protozero::tag_and_type(kDoubleValue, pbf_wire_type::fixed64):
        if (const double value = reader.get_double(); std::isfinite(value)) metric.value = value;
        break;
      case varint(kBooleanValue): metric.value = reader.get_uint64() != 0; break;
      case nested(kStringValue): {
        const std::string text = reader.get_string();
        metric.value = decode_text(text.substr(0, text.find('\0')));
        break;
      }
      case nested(kTemplateValue):
        for (pbf_reader instance = reader.get_message(); instance.next(kMetrics, pbf_wire_type::length_delimited);) {
          metric.members.push_back(parse_metric(instance.get_message(), depth + 1, count));
        }
        break;
      default: reader.skip();
    }
  }
  return metric;
}

/// `packed` gets the body of one that only wraps a compressed payload.
SparkplugPayload parse_payload(std::string_view bytes, std::optional<std::string>& packed) {
  SparkplugPayload payload;
  std::size_t count = 0;
  bool is_compressed = false;
  std::string body;
  try {
    for (pbf_reader reader(bytes.data(), bytes.size()); reader.next();) {
      switch (reader.tag_and_type()) {
        case varint(kPayloadTimestamp): payload.at = stamp(reader); break;
        case varint(kSeq): payload.seq = reader.get_uint64(); break;
        case nested(kMetrics): payload.metrics.push_back(parse_metric(reader.get_message(), 0, count)); break;
        case nested(kUuid): is_compressed = reader.get_string() == "SPBV1.0_COMPRESSED"; break;
        case nested(kBody): body = reader.get_bytes(); break;
        default: reader.skip();
      }
    }
  } catch (const protozero::exception& error) {
    throw InputError("", std::string("it is not Protocol Buffers: ") + error.what());
  }
  if (is_compressed) packed = std::move(body);
  return payload;
}

}  // namespace

SparkplugPayload parse_sparkplug(std::string_view bytes) {
  std::optional<std::string> packed;
  SparkplugPayload outer = parse_payload(bytes, packed);
  if (!packed) return outer;
  // Its metric `algorithm` says no more than the body's first bytes do.
  const auto unpacked = at_place("body", [&] { return inflated(*packed, kLargestPayload); });
  if (!unpacked)
    throw InputError("body", fmt::format("it unpacks to more than the limit of {} MB", kLargestPayload >> 20));
  packed.reset();
  SparkplugPayload payload = parse_payload(*unpacked, packed);
  if (packed) throw InputError("body", "it is compressed twice");
  if (!payload.at) payload.at = outer.at;
  if (!payload.seq) payload.seq = outer.seq;
  return payload;
}

Json typed_value(const Json& value, std::uint32_t datatype) {
  if (!value.is_number_unsigned()) return value;
  const auto bits = value.get<std::uint64_t>();
  switch (datatype) {
    case kInt8: return static_cast<std::int8_t>(bits);
    case kInt16: return static_cast<std::int16_t>(bits);
    case kInt32: return static_cast<std::int32_t>(bits);
    case kInt64: return static_cast<std::int64_t>(bits);
    default: return value;
  }
}

std::string rebirth_request(Moment now) {
  std::string bytes;
  protozero::pbf_writer payload(bytes);
  payload.add_uint64(kPayloadTimestamp, now.since_origin());
  {
    protozero::pbf_writer metric(payload, kMetrics);
    metric.add_string(kName, "Node Control/Rebirth");
    metric.add_uint64(kTimestamp, now.since_origin());
    metric.add_uint32(kDatatype, kBoolean);
    metric.add_bool(kBooleanValue, true);
  }
  return bytes;
}

}  // namespace batsched

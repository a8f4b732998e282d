#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/formats/json.h"

// The part of the Sparkplug B 3.0 payload that carries tags.
namespace batsched {

struct SparkplugMetric {
  std::string name;
  std::optional<std::uint64_t> alias;
  std::optional<Moment> at;
  std::uint32_t datatype = 0;  ///< Data messages may leave it to the birth.
  Json value;                  ///< Integers as their unsigned bits; see `typed_value`.
  bool good = true;
  bool historical = false;
  std::vector<SparkplugMetric> members;  ///< Of a template instance.
};

struct SparkplugPayload {
  std::optional<Moment> at;
  std::optional<std::uint64_t> seq;
  std::vector<SparkplugMetric> metrics;
};

/// Throws InputError.
SparkplugPayload parse_sparkplug(std::string_view bytes);
Json typed_value(const Json& value, std::uint32_t datatype);
std::string rebirth_request(Moment now);

}  // namespace batsched

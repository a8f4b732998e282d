#pragma once

#include "daemon/formats/resource_json.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/record_fields.h"

// JSON for the fields of model/record_fields.h, but for those with a form of their own.
namespace batsched {

template <Spelling kSpelling>
auto value_from(const Json& value, const std::string& place, Reading& reading) {
  using enum Spelling;
  if constexpr (kSpelling == kId) return id_from(value);
  if constexpr (kSpelling == kName) return name_from(value);
  if constexpr (kSpelling == kIds) return ids_from(value);
  if constexpr (kSpelling == kFlag) return flag_from(value);
  if constexpr (kSpelling == kDuration) return duration_from(value);
  if constexpr (kSpelling == kPieceTime) return piece_time_from(value);
  if constexpr (kSpelling == kEfficiency) return efficiency_from(value);
  if constexpr (kSpelling == kStart) return time_from(value, BareDate::kStart, reading.time);
  if constexpr (kSpelling == kDeadline) return time_from(value, BareDate::kEnd, reading.time);
  if constexpr (kSpelling == kQuantity) return quantity_from(value);
  if constexpr (kSpelling == kWeight) return weight_from(value);
  if constexpr (kSpelling == kCount) return whole_number_from(value, 1, limits::kCount);
  if constexpr (kSpelling == kNeeds) return needs_from(value, place, reading);
  if constexpr (kSpelling == kData) return data_from(value);
}

template <Spelling kSpelling, class Value>
Json value_json(const Value& value) {
  using enum Spelling;
  if constexpr (requires { value.has_value(); }) {
    return value ? value_json<kSpelling>(*value) : Json();
  } else if constexpr (kSpelling == kDuration || kSpelling == kStart || kSpelling == kDeadline) {
    return json_seconds(value);
  } else if constexpr (kSpelling == kPieceTime) {
    return json_number(value / kSecond);
  } else if constexpr (kSpelling == kQuantity || kSpelling == kWeight || kSpelling == kEfficiency) {
    return json_number(value);
  } else if constexpr (kSpelling == kNeeds) {
    return needs_json(value);
  } else if constexpr (kSpelling == kData) {
    return data_json(value);
  } else {
    return Json(value);
  }
}

/// Throws InputError.
template <class Record>
void read_fields(Fields& fields, Record& record) {
  for_each_field(fields_of(record), [&]<class Field>(const Field& field) {
    if constexpr (Field::spelling != Spelling::kOwn) {
      const Json* value = fields.find(field.name, Field::spelling == Spelling::kName);
      if (value == nullptr) return;
      const std::string place = fields.path(field.name);
      record.*field.member =
          at_place(place, [&] { return value_from<Field::spelling>(*value, place, fields.reading()); });
    }
  });
}

template <class Record>
void write_fields(Json& json, const Record& record) {
  static const Record defaults{};
  for_each_field(fields_of(record), [&]<class Field>(const Field& field) {
    if constexpr (Field::spelling != Spelling::kOwn) {
      if (record.*field.member != defaults.*field.member)
        json[field.name] = value_json<Field::spelling>(record.*field.member);
    }
  });
}

}  // namespace batsched

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "scheduler/model/record_fields.h"

// The columns of a sheet of orders: the fields of orders and operations, and a few that say what a row is about.
namespace batsched {

struct Column {
  std::string name;
  Spelling spelling = Spelling::kId;
  std::string headings;  ///< What people also call it, between blanks.
  std::size_t number = 0;

  bool holds_moment() const { return spelling == Spelling::kStart || spelling == Spelling::kDeadline; }
  bool holds_time() const { return spelling == Spelling::kDuration || holds_moment(); }
  bool holds_number() const {
    return spelling == Spelling::kDuration || spelling == Spelling::kQuantity || spelling == Spelling::kWeight;
  }
};

constexpr bool fits_a_cell(Spelling spelling) { return spelling != Spelling::kOwn && spelling != Spelling::kData; }

/// A field that orders have too is "operation_..." in a sheet.
template <class Record>
std::string column_name(std::string_view field) {
  bool taken = false;
  if constexpr (std::is_same_v<Record, Operation>)
    for_each_field(fields_of(Order()), [&](const auto& other) { taken |= field == other.name; });
  return (taken ? "operation_" : "") + std::string(field);
}

const std::vector<Column>& all_columns();
/// `name` must be a column's own.
const Column& column(std::string_view name);
/// Null if the heading means none.
const Column* column_headed(std::string_view heading);

/// "Duration (min)", "duration [min]" and "duration_min" all give the name and the unit.
std::pair<std::string, std::string> name_and_unit(std::string_view heading);

}  // namespace batsched

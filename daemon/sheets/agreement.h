#pragma once

#include <span>

#include "daemon/sheets/table.h"

// The values of a record that has several rows. Each may stand on one of them or on all, but they must not differ.
namespace batsched {

template <Spelling kSpelling>
auto agreed(std::span<const TableRow> rows, std::string_view field) {
  decltype(rows[0].value<kSpelling>(nullptr)) first;
  const TableRow* first_row = nullptr;
  std::string_view first_text;
  for (const TableRow& row : rows) {
    const Heading* heading = row.heading(field);
    const std::string_view text = row.cell(heading).text;
    if (text.empty() || (first && text == first_text && &row.table() == &first_row->table())) continue;
    auto value = row.value<kSpelling>(heading);
    if (value && first && value != first) row.fault_at(heading, "it differs from " + first_row->place_beside(row));
    if (!value || first) continue;
    first = std::move(value);
    first_row = &row;
    first_text = text;
  }
  return first;
}

/// Reads the record's fields that have a plain spelling, but for those that the caller reads `apart`.
template <class Record>
void read_agreed(std::span<const TableRow> rows, Record& record, std::initializer_list<std::string_view> apart = {}) {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all;
    for_each_field(fields_of(Record()), [&](const auto& field) { all.push_back(field_in_sheet<Record>(field.name)); });
    return all;
  }();
  auto name = names.begin();
  for_each_field(fields_of(record), [&]<class Field>(const Field& field) {
    const std::string& own = *name++;
    if constexpr (fits_a_cell(Field::spelling)) {
      if (std::ranges::find(apart, own) != apart.end()) return;
      if (auto value = agreed<Field::spelling>(rows, own)) record.*field.member = std::move(*value);
    }
  });
}

}  // namespace batsched

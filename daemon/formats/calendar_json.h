#pragma once

#include "daemon/formats/fields.h"
#include "scheduler/model/resource.h"

// The calendars of machines and resources. `count` is a resource's; a machine has none, and its calendar no counts.
namespace batsched {

constexpr unsigned kEveryDay = 0x7F;
/// A list, or text such as "mon-wed, sat". Throws BadValue.
unsigned days_from(const Json& value);
std::string days_text(unsigned days);

std::vector<Shift> read_shifts(Fields& fields, std::optional<int> count);
std::vector<CalendarEntry> read_entries(Fields& fields, std::string_view key, std::optional<int> count);

void write_shifts(Json& json, const std::vector<Shift>& shifts);
Json entry_json(const CalendarEntry& entry);

}  // namespace batsched

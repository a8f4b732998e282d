#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "scheduler/model/time.h"

namespace batsched {

struct Shift {
  unsigned days = 0;         ///< The days it starts on; bit 0 is Sunday.
  Time from = 0;             ///< On the plant's wall clock, since midnight.
  Time to = 0;               ///< At or before `from` means the next day.
  std::optional<int> count;  ///< Of a resource: how many are there, if not all.
  auto operator<=>(const Shift&) const = default;
};

/// Leave or overtime.
struct CalendarEntry {
  Moment from;
  Moment to;
  std::optional<int> count;  ///< How many it concerns, if not all.
  auto operator<=>(const CalendarEntry&) const = default;
};

/// A person, a crew or a tool. Its `count` units each serve one operation at a time. Where only some are there, those
/// are the units with the lowest numbers.
struct Resource {
  std::string id;
  int count = 1;
  std::set<std::string> capabilities;
  std::vector<Shift> shifts;
  std::vector<CalendarEntry> open;
  std::vector<CalendarEntry> closed;
  bool operator==(const Resource&) const = default;
};

/// `kAll` reaches from the setup's start to the work's end. The values are stored.
enum class During { kSetup = 1, kWork = 2, kAll = 3 };

constexpr bool overlap(During a, During b) { return (static_cast<int>(a) & static_cast<int>(b)) != 0; }
constexpr std::string_view name_of(During during) {
  return during == During::kSetup ? "setup" : during == During::kWork ? "work" : "all";
}

/// One unit of any of `resources`, or of any resource with the capability; if both are given, of one that meets both.
struct Need {
  std::vector<std::string> resources;
  std::string capability;
  During during = During::kAll;
  auto operator<=>(const Need&) const = default;
};

/// One unit of a resource, in the hands of an operation.
struct Hold {
  std::string resource;
  During during = During::kAll;
  int unit = 0;
  bool operator==(const Hold&) const = default;
};

}  // namespace batsched

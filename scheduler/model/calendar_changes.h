#pragma once

#include <string>
#include <vector>

#include "scheduler/model/machine.h"
#include "scheduler/model/stamp.h"

// Maintenance, leave and overtime that are told one at a time.
//
// They lie over the calendar that a machine or resource was defined with, and are kept apart from it, so that a
// definition that is sent again does not wipe them. They never overlap: a newer one cuts the older ones back. The
// record's own `open` and `closed` always hold the outcome, which is all that planning reads.
namespace batsched {

struct CalendarChange {
  enum class Kind { kClosed, kOpen, kUsual };  ///< The values are stored.

  Kind kind = Kind::kClosed;
  CalendarEntry entry;
  std::string reason;
  Stamp stamp;
  bool operator==(const CalendarChange&) const = default;
};

/// Overtime and holidays, of a machine or a resource alike.
struct CalendarEntries {
  std::vector<CalendarEntry> open;
  std::vector<CalendarEntry> closed;
  bool operator==(const CalendarEntries&) const = default;
};

CalendarEntries entries_of(const Machine& machine);
CalendarEntries entries_of(const Resource& resource);
void set_entries(Machine& machine, const CalendarEntries& entries);
void set_entries(Resource& resource, CalendarEntries entries);

struct CalendarChanges {
  std::vector<CalendarChange> all;  ///< By time.
  CalendarEntries defined;          ///< What lies under them, while there are any.
  bool operator==(const CalendarChanges&) const = default;

  /// The change must not overlap one that is to stand.
  void add(const CalendarChange& change);
  /// Makes one again of neighbours that were told as one.
  void join_parts();
  /// Takes a new definition in place of the one whose outcome is `present`. What it says anew is the later word.
  void define(CalendarEntries entries, const CalendarEntries& present);
  /// Gives the outcome, and forgets `defined` if there are no changes over it.
  CalendarEntries settle();
};

}  // namespace batsched

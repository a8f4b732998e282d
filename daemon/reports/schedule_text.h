#pragma once

#include <string>
#include <vector>

#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

namespace batsched {

struct RowList {
  std::string id;
  std::vector<const Row*> rows;  ///< Running work first.
};
/// The machines that have work, in natural order.
std::vector<RowList> lists_by_machine(const Schedule& schedule);
/// The same for resources, by when they are taken.
std::vector<RowList> lists_by_resource(const Schedule& schedule);
Period held_by(const Row& row, const std::string& resource);

/// What a chart shows of a row. A part that is not shown is empty.
struct Bar {
  const Row* row;
  Period setup;
  Period work;
};
/// Bars that overlap stand on tracks of their own.
std::vector<std::vector<Bar>> tracks_of(const RowList& list, bool of_resource);

/// "jig-7; Anna (work)", as a sheet's `needs` are written.
std::string holds_text(const Row& row);

/// A plant's date and time, or for a plan that begins at 0 just the time since then.
std::string moment_text(const Schedule& schedule, const date::time_zone* zone, Moment moment);

/// For people: the rows by machine, then what is unscheduled and what is late.
std::string schedule_table(const Schedule& schedule, const date::time_zone* zone);
/// For spreadsheets: UTF-8 with a mark, CRLF, and times in the plant's zone.
std::string schedule_csv(const Schedule& schedule, const date::time_zone* zone);

}  // namespace batsched

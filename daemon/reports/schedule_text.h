#pragma once

#include <string>
#include <vector>

#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

namespace batsched {

struct Lane {
  std::string machine;
  std::vector<const Row*> rows;  ///< Running work first.
};
/// The machines that have work, in natural order.
std::vector<Lane> lanes_of(const Schedule& schedule);

/// A plant's date and time, or for a plan that begins at 0 just the time since then.
std::string moment_text(const Schedule& schedule, const date::time_zone* zone, Moment moment);

/// For people: the rows by machine, then what is unscheduled and what is late.
std::string schedule_table(const Schedule& schedule, const date::time_zone* zone);
/// For spreadsheets: UTF-8 with a mark, CRLF, and times in the plant's zone.
std::string schedule_csv(const Schedule& schedule, const date::time_zone* zone);

}  // namespace batsched

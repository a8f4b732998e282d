#pragma once

#include <array>

#include "daemon/formats/json.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

// The planned dates, as sinks get them.
namespace batsched {

/// The columns of the file, and the parameters of the statement `dates`.
inline constexpr std::array kDateColumns{
    "order",           "operation",  "machine",         "starts_at",     "ends_at",
    "state",           "quantity",   "product",         "due_at",        "reason",
    "starts_local",    "ends_local", "order_starts_at", "order_ends_at", "order_starts_local",
    "order_ends_local"};

/// An operation that is planned or unscheduled.
struct DateRow {
  std::string order;
  std::string operation;
  const Row* row = nullptr;
  std::string reason;
  std::optional<Moment> due;
  std::optional<Moment> order_start;  ///< Of its work that is not finished.
  std::optional<Moment> order_end;

  /// By kDateColumns.
  Json values(const date::time_zone* zone) const;
};

/// By order, and then by start. They point into the schedule.
std::vector<DateRow> date_rows(const Schedule& schedule);
std::string dates_csv(const Schedule& schedule, const date::time_zone* zone);

}  // namespace batsched

#pragma once

#include <span>

#include "scheduler/model/schedule.h"

namespace batsched {

/// What two schedules do not share. A row that has changed is in both lists.
struct ChangedRows {
  /// Both are in `runs_before` order, so one pass finds it.
  ChangedRows(std::span<const Row> before, std::span<const Row> after) {
    auto old = before.begin();
    for (const Row& row : after) {
      while (old != before.end() && *old != row && !runs_before(row, *old)) gone.push_back(&*old++);
      if (old != before.end() && !runs_before(row, *old)) {
        ++old;
      } else {
        come.push_back(&row);
      }
    }
    while (old != before.end()) gone.push_back(&*old++);
  }

  std::vector<const Row*> gone;
  std::vector<const Row*> come;
};

}  // namespace batsched

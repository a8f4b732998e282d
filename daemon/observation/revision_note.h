#pragma once

#include "scheduler/explain/moved_rows.h"

namespace batsched {

/// What one revision moved, and why.
struct RevisionNote {
  struct End {
    PlannedOrder before;
    PlannedOrder after;
  };

  std::int64_t revision = 0;
  Moment at;
  std::string cause;
  std::string role;  ///< If someone acted over HTTP.
  MovedRows rows;
  std::size_t end_count = 0;
  std::vector<End> ends;  ///< The largest changes among the orders that end notably otherwise.
  double tardiness_before = 0;
  double tardiness = 0;
  std::string follows;  ///< For a gain of the search: what set that off.

  bool is_worth_telling() const { return rows.count > 0 || end_count > 0; }
};

RevisionNote note_between(const Schedule& before, const Schedule& after, MovedRows rows);

}  // namespace batsched

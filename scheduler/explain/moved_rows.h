#pragma once

#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

namespace batsched {

/// A row that has changed its machine, its turn or who works on it.
struct MovedRow {
  std::string order;
  std::string operation;
  std::string old_machine;
  std::string machine;
  Moment old_start;
  Moment start;
};

struct MovedRows {
  static constexpr std::size_t kMostListed = 30;

  int count = 0;
  std::vector<MovedRow> first;  ///< By their new starts.
};

/// Sets `moved`, and lets the rows that kept their machine and turn keep their age. Gives the others.
MovedRows inherit(const Plant& plant, const Schedule& old, Schedule& next);

}  // namespace batsched

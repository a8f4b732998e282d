#pragma once

#include <set>
#include <span>

#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

// A part of a schedule that is timed anew, while the rest stays.
//
// The fragment's rows are *free*, and all others are *fixed*. Free are the *head*, which is the schedule's first rows,
// all work of some orders, and the rows that share a batch with those. Only free rows become tasks. Each keeps its turn
// behind the fixed row before it on its machine, and fixed rows keep their people and tools.
//
// Nothing makes a free row end before the next fixed one begins. If it does not, the fragment was too small.
namespace batsched {

struct Fragment {
  /// The orders that these wait for are added. It points into `schedule`.
  Fragment(const Plant& plant, const Schedule& schedule, std::size_t head_rows, std::set<std::string> some_orders);

  bool is_in_head(const Row& free_row) const { return &free_row < free.rows.data() + head; }

  /// The orders whose fixed rows the new times of the free ones would push, one after the other. It is a guess that
  /// knows no calendars and waits, and only tells which fragment to try next.
  std::set<std::string> orders_pushed_by(const Plant& plant, const Schedule& retimed) const;

  const Schedule& whole;
  std::set<std::string> orders;
  std::size_t head;  ///< How many rows it has.
  Schedule free;
  std::vector<const Row*> fixed;  ///< In `runs_before` order.
};

/// At least that many rows, and all that should have started.
std::size_t size_of_head(std::span<const Row> rows, std::size_t least, Moment now);

}  // namespace batsched

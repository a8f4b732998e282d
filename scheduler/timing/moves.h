#pragma once

#include <vector>

#include "scheduler/timing/timetable.h"

// The one count of moves, for the search's price and for a revision's `moved`.
//
// Work has moved if it has left its machine, or has other people or tools for its work. Within a queue, only the fewest
// pieces count that must be taken out to leave the rest in their old sequence. So from A B C D to D A B C is one move,
// and not four.
namespace batsched {

/// A piece of work that an old plan and a new one both have.
struct CommonWork {
  bool same_equipment = true;
  int queue = kNone;  ///< The number of the machine in whose queue it stands, if it stands in one.
  int old_turn = 0;
};

/// `common` are in the new plan's sequence.
std::vector<bool> which_moved(const std::vector<CommonWork>& common);

/// How many settled tasks the plan moves.
int settled_moves(const Problem& problem, const Plan& plan, const Timetable& timetable);

}  // namespace batsched

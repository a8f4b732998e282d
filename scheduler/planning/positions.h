#pragma once

#include <cstdint>
#include <vector>

#include "scheduler/compile/snapshot.h"
#include "scheduler/timing/plan.h"

// How a plan goes from one problem to the next.
//
// Each event makes a new problem, in which tasks and machines have other indices. So a plan is kept as a KeyedPlan,
// which names them by lasting keys and has clock times. For a new problem, that gives each task its Position, from
// which carry.h builds a plan.
namespace batsched {

/// Where a task stood in an earlier plan.
struct Position {
  int option = kNone;   ///< kNone if it is new, or its machine can no longer take it.
  Time start = kNever;  ///< From now; kNever if it is new.
  Time end = kNever;
  bool frozen = false;  ///< It keeps its turn, and nothing else is put before it, unless that is impossible.
  bool yields = false;  ///< Work that is done before its workpiece comes may go first.
  PlacementHint hint;
  Time batch = kNever;  ///< Equal for the members of one.
};

struct HoldKey {
  LaneKey lane;
  During during = During::kAll;
};

struct KeyedPlan {
  struct Entry {
    std::uint64_t task;
    std::uint64_t machine;
    Period slot;
  };
  /// What an entry has in a crewed plan.
  struct Crew {
    Period setup;
    std::size_t holds_end = 0;  ///< Its holds begin where those of the one before end.
  };

  std::vector<Entry> entries;  ///< Sorted by task.
  std::vector<Crew> crews;
  std::vector<HoldKey> holds;
};

KeyedPlan keyed_plan_of(const KeyedProblem& keyed, const Plan& plan);
/// Positions from the `earlier` plan, and from `fallback` for tasks that it cannot place. `keys` are the tasks' names
/// in the earlier plan, if they have others now.
std::vector<Position> positions_from(const KeyedProblem& keyed, const KeyedPlan& earlier, const Plan& fallback,
                                     std::span<const std::uint64_t> keys = {});
/// Its setter is kept free `lag` later than the row says.
Position position_from(const KeyedProblem& keyed, int task, const Row& row, Time lag = 0);

/// kNone if the task cannot run on the machine with that key.
int option_for(const KeyedProblem& keyed, int task, std::uint64_t machine_key);

}  // namespace batsched

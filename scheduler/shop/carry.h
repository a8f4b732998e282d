#pragma once

#include <cstdint>
#include <vector>

#include "scheduler/search/plan.h"
#include "scheduler/shop/snapshot.h"

// Plans outlive the problem they were made for: what is finished drops out, and what is new is put in.
namespace batsched {

/// Where a task stood in an earlier plan.
struct Hint {
  int option = kNone;   ///< kNone if it is new, or its machine can no longer take it.
  Time start = kNever;  ///< From now; kNever if it is new.
  Time end = kNever;
  bool frozen = false;  ///< It keeps its turn, and nothing else is put before it, unless that is impossible.
  bool yields = false;  ///< Work that is done before its workpiece comes may go first.
};

/// When new work joins the queues.
enum class Entry { kAtOnce, kInTime, kLast };

/// The plan that keeps the hinted machines and sequence as far as it can, behind the problem's frozen work.
Plan carry(const Problem& problem, const std::vector<Hint>& hints, Entry entry);

/// A plan in terms that hold from one problem to the next.
struct Sketch {
  struct Stroke {
    std::uint64_t task;
    std::uint64_t machine;
    Period slot;
  };
  std::vector<Stroke> strokes;  ///< Sorted by task.
};

Sketch sketch_of(const KeyedProblem& keyed, const Plan& plan);
/// Hints from the sketch, and from `fallback` for tasks that it cannot place.
std::vector<Hint> hints_from(const KeyedProblem& keyed, const Sketch& sketch, const Plan& fallback);

/// kNone if the task cannot run on the machine with that key.
int option_for(const KeyedProblem& keyed, int task, std::uint64_t machine_key);

}  // namespace batsched

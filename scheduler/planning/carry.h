#pragma once

#include "scheduler/planning/positions.h"

// Repair: what is finished drops out, what is new is put in, and all else keeps its turn.
namespace batsched {

/// When new work joins the queues.
enum class Entry { kAtOnce, kInTime, kLast };

/// The plan that keeps the hinted machines and sequence as far as it can, behind the problem's frozen work.
Plan carry(const Problem& problem, const std::vector<Position>& positions, Entry entry);

}  // namespace batsched

#pragma once

#include "scheduler/planning/positions.h"

// The repair: an old plan is carried into a new problem.
//
// What is finished drops out. What is still there keeps its machine and its turn, and only its times change. New work,
// and work whose machine has gone, is put in where `Entry` says. Nothing is searched, so a repair is quick and moves
// little.
namespace batsched {

/// When new work joins the queues.
enum class Entry { kAtOnce, kInTime, kLast };

/// The plan that keeps the old machines and sequence as far as it can, behind the problem's frozen work.
Plan carry(const Problem& problem, const std::vector<Position>& positions, Entry entry);

}  // namespace batsched

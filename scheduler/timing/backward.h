#pragma once

#include "scheduler/timing/timetable.h"

namespace batsched {

/// The backward pass. By job, it gives the latest start that meets all `deadlines`, if every machine, workpiece and
/// lane keeps the sequence that it has in the plan's timetable. It takes the calendars of a task's people and tools one
/// at a time, so with those it is only close.
std::vector<Time> latest_starts(const Problem& problem, const Plan& plan, const Timetable& timetable,
                                const std::vector<Time>& deadlines);

}  // namespace batsched

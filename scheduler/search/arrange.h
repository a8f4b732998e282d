#pragma once

#include <vector>

#include "scheduler/timing/plan.h"

namespace batsched {

/// Sorts the sequence of a settled plan by `key`, but no task before its predecessors or frozen work, and evaluates it.
void arrange(const Problem& problem, std::vector<double> key, Plan& plan);

}  // namespace batsched

#pragma once

#include "scheduler/search/bat/population.h"

// How the search learns which walk pays on the shop at hand.
//
// Every walk gets the best plan for a moment, and the one that gains most *leads*. An exact walk leads to the end. A
// walk on a rough cut cannot reach every plan, so it shares the time with the best exact one. Say that the rough cut
// gains 600 and tabu search 200. The rough cut then gets two thirds of the time. If tabu search gains much from its
// result, tabu search gets the rest; if not, it only puts the last touches to the plan.
namespace batsched {

/// Runs the bats with the walks that pay, until that share of the budget or until the goal is reached.
/// `run_phase` lets the bats fly and walk up to a share.
void race_and_run(Population& population, Goal goal, double until, const std::function<void(Walk, double)>& run_phase);

}  // namespace batsched

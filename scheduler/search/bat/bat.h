#pragma once

#include "scheduler/search/search.h"

// The bat algorithm (Yang 2010; Xu, Bao and Zhang 2017), with a local search after each move.
//
// A *bat* is a plan. In each round it *flies*: it takes over a part of another bat's plan, the *guide*. Then it
// *walks*: a local search improves it, and goes the farther the *louder* the bat is. Its *pulse rate* is the chance
// that it flies in a round. The walks do most of the work; the flights give them better places to start than restarts
// would.
//
// A first phase lowers the tardiness. Once nothing is late that need not be, a second one shortens the makespan.
namespace batsched {

SearchResult fly_bats(const Problem& problem, const SearchOptions& options, std::vector<Plan> warm);

}  // namespace batsched

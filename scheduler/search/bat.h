#pragma once

#include "scheduler/search/search.h"

namespace batsched {

/// The bat algorithm (Yang 2010; Xu, Bao and Zhang 2017), with path relinking for its flight and a local search on
/// the disjunctive graph for its walk. Threads work in rounds, one bat each, and share nothing within a round.
SearchResult fly_bats(const Problem& problem, const SearchOptions& options, std::vector<Plan> warm);

}  // namespace batsched

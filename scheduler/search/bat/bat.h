#pragma once

#include "scheduler/search/search.h"

namespace batsched {

/// The bat algorithm (Yang 2010; Xu, Bao and Zhang 2017). A Population hunts first for low tardiness and then for a
/// short makespan. Each hunt has its own flight, and after each flight comes a local search, the walk.
SearchResult fly_bats(const Problem& problem, const SearchOptions& options, std::vector<Plan> warm);

}  // namespace batsched

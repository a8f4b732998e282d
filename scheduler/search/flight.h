#pragma once

#include "scheduler/search/plan.h"
#include "scheduler/search/random.h"

namespace batsched {

/// How many tasks have another machine, or follow another task on theirs.
int distance(const Problem& problem, const Plan& a, const Plan& b);

/// Path relinking: the plan that lies `share` of the way from `from` to `guide`.
/// Whatever order or machine the two agree on, it keeps.
Plan relink(const Problem& problem, const Plan& from, const Plan& guide, double share, Random& random);

/// The same plan with one order far earlier or later, and some tasks on other machines.
Plan stray(const Problem& problem, const Plan& from, Random& random);

}  // namespace batsched

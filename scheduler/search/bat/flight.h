#pragma once

#include "scheduler/timing/plan.h"
#include "scheduler/util/random.h"

namespace batsched {

/// How many tasks have another machine, or follow another task on theirs.
int distance(const Problem& problem, const Plan& a, const Plan& b);

/// Path relinking: the plan that lies `share` of the way from `from` to `guide`.
/// Whatever order or machine the two agree on, it keeps.
Plan relink(const Problem& problem, const Plan& from, const Plan& guide, double share, Random& random);

/// How far the tasks of one plan stand from their ranks in the other, on average. Where `distance` sees the fine grain
/// of two plans, this sees which orders they put early and which late.
double drift(const Plan& a, const Plan& b);

/// The plan in which about `share` of the orders have their turns and machines from `guide`, and the rest from `from`.
/// Tardiness is decided by whole orders, and a mean of two plans would hurry none of them.
Plan borrow_orders(const Problem& problem, const Plan& from, const Plan& guide, double share, Random& random);

/// The same plan with one order far earlier or later, its free steps in another sequence, and some tasks on other
/// machines.
Plan perturb(const Problem& problem, const Plan& from, Random& random);

/// The same plan with one late order, and all that it waits for, far earlier and mostly on the quickest machines. An
/// order that has missed the end of a shift gains nothing until all its steps have moved, so no walk would find that.
Plan expedite(const Problem& problem, const Plan& from, Random& random);

}  // namespace batsched

#pragma once

#include "scheduler/compile/checked_schedule.h"
#include "scheduler/compile/policy.h"

// A repair of a large schedule that costs what the news has changed.
//
// The schedule lasts, and only a Fragment of it is timed anew: its first few hundred rows, and the orders that the news
// concerns. If that pushes fixed rows, or the feasibility check finds fault with some, their orders join the fragment
// and it is timed again. So a delay spreads only as far as it changes something. One that reaches a fifth of the orders
// is left to a whole repair.
//
// A patch gives a valid plan, and leaves two things to the whole repair that follows it off the loop. Fixed rows that
// could now start sooner do so only then. And a new order goes last for now, since its best place depends on all
// others.
//
// The clock alone would push all rows each second, behind any machine that has yet to start. So a whole repair of a
// large schedule has a *lead*: it plans no start for the next few seconds. Say that a repair at 10:00:00 has a lead of
// 20 s. An idle machine is then to start at 10:00:20, and a start that is reported at 10:00:07 delays nothing.
namespace batsched {

/// For a whole repair of this schedule. It is 0 for one that is too small to be patched.
Time lead_for(const Schedule& schedule, const Policy& policy);

/// The schedule after the news. Nothing if it reaches too far, or calls for a choice that needs the whole plan.
/// It takes the `spare` rows, and writes over them.
std::optional<Patch> patch(const Plant& plant, Moment now, const Schedule& schedule, const Policy& policy,
                           Moment lead_ends, const News& news, std::vector<Row> spare);

}  // namespace batsched

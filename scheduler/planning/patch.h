#pragma once

#include "scheduler/compile/checked_schedule.h"

// A repair of a large schedule that costs what a report has changed.
//
// Nothing that starts early waits for anything that starts later. So the *head* of a schedule, its first few hundred
// rows and any more that a report has changed, can be repaired like a small shop. The *tail* stays as it is. If the two
// no longer fit together, the feasibility check says so, and the head grows until the delay dies out within it. A delay
// that goes on past an eighth of the rows is left to a whole repair. If the tail could now start sooner, it does so at
// the next whole repair.
//
// The clock alone would push the tail each second, behind any machine that has yet to start. So a whole repair of a
// large schedule has a *lead*: it plans no start for the next few seconds. Patches serve until the lead has run out.
// Say that a repair at 10:00:00 has a lead of 20 s. An idle machine is then to start at 10:00:20, a start that is
// reported at 10:00:07 delays nothing, and at 10:00:20 the next whole repair is due.
namespace batsched {

/// For a whole repair of this schedule. It is 0 for one that is too small to be patched.
Time lead_for(const Schedule& schedule, const Policy& policy);

/// The schedule after reports on these orders, and no other news. Nothing if the lead has run out, or if the reports
/// reach too far or concern unscheduled work.
std::optional<Patch> patch(const Plant& plant, Moment now, const Schedule& schedule, const Policy& policy,
                           Moment lead_ends, const std::set<std::string>& reported, std::vector<Row> spare);

}  // namespace batsched

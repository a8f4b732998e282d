#pragma once

#include "scheduler/learning/forecast_history.h"

// The time by which nine orders in ten are done.
//
// What real times and breakdowns add to an order can be reckoned from the plan; see risks.h. What later orders add
// cannot, since the plan will change for them. So it is taken as some multiple of the order's exposure, and the two
// add like independent errors. For each past forecast there is a least multiple that would have covered its slip, and
// a quote takes the one that covers nine in ten of those (a conformal prediction). That also makes up for whatever the
// reckoning has missed.
namespace batsched {

struct SafeEnd {
  std::optional<Moment> end;
  std::string note;  ///< Why there is none, or why it is rough.
};

/// For an order that the schedule gives this end. It is never earlier.
SafeEnd safe_end_of(const Plant& plant, const TimeEstimates& estimates, const ForecastHistory& record,
                    const Schedule& schedule, const Order& order, Moment end);

}  // namespace batsched

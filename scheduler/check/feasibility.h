#pragma once

#include <set>
#include <string>
#include <vector>

#include "scheduler/model/news.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

// The feasibility check, which every schedule passes before anyone sees it.
//
// It reads only the plant and the finished rows, as an outside judge would, and asks of each rule whether the rows keep
// it. The search times work with other code, which this layer may not include. So a mistake in either shows as a
// refused plan, and not as a wrong one on the floor. The price is that each rule is written twice: once to place by,
// and once here.
namespace batsched {

/// Every rule that the schedule breaks; none if it is feasible and whole. The rules bind planned rows only.
/// It works from the rows alone and shares no logic with the search. `culprits` gets the orders at fault.
std::vector<std::string> faults_of(const Plant& plant, const Schedule& schedule,
                                   std::set<std::string>* culprits = nullptr);

/// The same, where an `earlier` schedule has passed and the `news` is all that has changed since. It looks at the rows
/// that the news concerns, at those that have changed, and at all rows that these can touch.
std::vector<std::string> faults_since(const Plant& plant, const Schedule& schedule, const Schedule& earlier,
                                      const News& news, std::set<std::string>* culprits = nullptr);

}  // namespace batsched

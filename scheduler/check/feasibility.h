#pragma once

#include <set>
#include <string>
#include <vector>

#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

namespace batsched {

/// Every rule that the schedule breaks; none if it is feasible and whole. The rules bind planned rows only.
/// It works from the rows alone and shares no logic with the search. `culprits` gets the orders at fault.
std::vector<std::string> faults_of(const Plant& plant, const Schedule& schedule,
                                   std::set<std::string>* culprits = nullptr);

}  // namespace batsched

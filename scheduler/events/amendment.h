#pragma once

#include "scheduler/model/plant.h"

// An amendment cannot change what the floor has done. An ERP system's export often lists only the open steps.
namespace batsched {

/// Finished operations that `amended` lacks go back to their places, so that their scrap and waits still count.
void keep_finished_work(const OrderState& old, Routing& amended);

/// Running operations that it lacks stay too, tied to nothing. Gives their ids.
std::vector<std::string> keep_running_work(const OrderState& old, Routing& amended);

}  // namespace batsched

#pragma once

#include <vector>

#include "scheduler/events/event.h"
#include "scheduler/model/plant.h"

namespace batsched {

/// The reports that bring a shop with only the plant's definitions to where the plant stands at `now`: what is done,
/// running, pinned, held or down, and what each machine is set up for. They are not the history, which is not kept.
std::vector<Event> progress_of(const Plant& plant, Moment now);

}  // namespace batsched

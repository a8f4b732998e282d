#pragma once

#include "scheduler/events/context.h"

// Progress that a source has booked, and that the floor has not reported to us.
//
// A booking does not say when or where the work was done. So it makes no run, and a step that it finishes counts as
// `skipped`: a later report from the floor still gives the history. It only moves progress forward, and it counts
// once. A step that is reopened for rework thus stays open, however often the export repeats that it is complete.
namespace batsched {

/// For an order that is in the plant. `former_quantity` is its quantity before this event.
void book_progress(EventContext& ctx, const std::string& id, const Bookings& said, double former_quantity,
                   const FormerIds& formerly);

}  // namespace batsched
